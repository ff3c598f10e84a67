import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { didYouMean } from '../../../../sdk/internal/suggest.ts';
import { causeOf, EXIT, notFound, SmError } from '../../../errors.ts';
import type { Project } from '../../../project/project.ts';
import { tablePrefix } from '../../../sandbox/sql/table-names.ts';
import { pluginDatabases } from '../../../store/backup.ts';
import { dumpTables } from '../../../store/dump.ts';
import { connect } from '../../../store/open.ts';
import type { Session } from '../../shared/session.ts';
import { openExisting } from './maintain.ts';

type Rows = Record<string, unknown>[];

const SHORTCUTS = new Map([
  ['.tables', "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name;"],
  ['.schema', 'SELECT sql FROM sqlite_schema WHERE sql NOT NULL;'],
]);

export function dump(session: Session, wanted: string[] | undefined): void {
  const { layout, storage } = openExisting(session);
  const plugins = [...pluginDatabases(layout)].map(([id, file]) => ({ id, connection: connect(file) }));
  const all = [
    ...dumpTables(storage.connection()),
    ...plugins.flatMap(({ id, connection }) => dumpTables(connection, tablePrefix(id))),
  ];
  const names = all.map(({ name }) => name);
  const unknown = wanted?.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw notFound(
      `There is no table \`${unknown}\`.`,
      didYouMean(unknown, names) ?? `The tables are ${names.join(', ')}.`,
    );
  session.out.text('BEGIN;');
  storage.connection().transaction(() => {
    for (const table of all)
      if (wanted?.includes(table.name) ?? true) session.out.text([...table.statements()].join('\n'));
  })();
  session.out.text('COMMIT;');
  for (const { connection } of plugins) connection.close();
}

function pluginFile({ layout }: Project, id: string): string {
  const file = pluginDatabases(layout).get(id);
  if (!file) throw notFound(`\`${id}\` has no database of its own here.`);
  return file;
}

/** A plugin's views and triggers are its code, so its database is reached only through its confined process. */
function executor(project: Project, plugin: string | undefined): (sql: string) => Promise<Rows> {
  if (plugin !== undefined) {
    pluginFile(project, plugin);
    return async (sql) =>
      (await project.storage.pluginSql(plugin).send({ op: 'statement', mode: 'all', sql, params: [] })) as Rows;
  }
  return async (sql) => {
    const statement = project.storage.connection().prepare(sql);
    return statement.reader ? (statement.all() as Rows) : [{ changed: statement.run().changes }];
  };
}

export async function shell(session: Session, plugin: string | undefined): Promise<number> {
  const { out } = session;
  const execute = executor(openExisting(session), plugin);
  const isInteractive = process.stdin.isTTY;
  const lines = createInterface({
    input: process.stdin,
    ...(isInteractive && { output: process.stderr, prompt: 'sql> ' }),
  });
  let exitCode: number = EXIT.ok;
  const run = async (sql: string) => {
    try {
      const rows = await execute(sql);
      if (session.json) out.json(rows, { oneLine: true });
      else if (rows[0])
        out.table(
          rows.map((row) => Object.values(row).map(String)),
          { header: Object.keys(rows[0]) },
        );
    } catch (error) {
      out.report('error', causeOf(error));
      if (!isInteractive) exitCode = EXIT.error;
    }
  };
  if (isInteractive) out.tell('End each statement with `;`. There are also .tables, .schema and .quit.');
  lines.prompt();
  let pending = '';
  for await (const line of lines) {
    if (/^\.(quit|exit)$/.test(line.trim())) break;
    pending += `${SHORTCUTS.get(line.trim()) ?? line}\n`;
    if (pending.trimEnd().endsWith(';')) pending = await run(pending).then(() => '');
    if (isInteractive) lines.prompt();
  }
  if (pending.trim()) await run(pending);
  lines.close();
  return exitCode;
}

export async function browser(session: Session, { plugin, rw }: { plugin?: string; rw?: boolean }): Promise<void> {
  const project = openExisting(session);
  const file = plugin === undefined ? project.layout.databasePath() : pluginFile(project, plugin);
  const child = spawn('sqlitebrowser', [...(rw ? [] : ['--read-only']), file], { detached: true, stdio: 'ignore' });
  await once(child, 'spawn').catch(() => {
    throw new SmError('browser-missing', '`sqlitebrowser` was not found.', {
      fix: 'Install DB Browser for SQLite, or use `sm db shell`.',
    });
  });
  child.unref();
  session.out.status(`Opened ${project.layout.display(file)}${rw ? '' : ', read-only'}.`);
}
