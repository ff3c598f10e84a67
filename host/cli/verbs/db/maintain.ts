import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { causeOf, EXIT, SmError } from '../../../errors.ts';
import type { Project } from '../../../project/project.ts';
import {
  defaultBackupPath,
  inspectBackup,
  pluginDatabases,
  restoreBackup,
  writeBackup,
} from '../../../store/backup.ts';
import { refuseForeignFile } from '../../../store/open.ts';
import { markReplaced, refuseIfInUse, removePluginDatabase } from '../../../store/replace.ts';
import { resetTables } from '../../../store/reset.ts';
import { removeSqliteFile, whyUnwritable } from '../../../store/sqlite-files.ts';
import { formatBytes, plural } from '../../print/issues.ts';
import type { Session } from '../../shared/session.ts';

export interface DestructiveFlags {
  yes?: boolean;
  force?: boolean;
  dryRun?: boolean;
}

const STOP_OR_EMPTY =
  'Stop the `sm watch`, `sm serve` or other program that has it open. `sm db reset --state` works while they run.';

export function openExisting(session: Session): Project {
  const project = session.open();
  if (project.storage.exists()) return project;
  const { layout } = project;
  throw new SmError('db-missing', `There is no database ${layout.display(layout.databasePath())}.`, {
    fix: 'Run `sm scan` first.',
    exitCode: EXIT.error,
  });
}

export async function reset(
  session: Session,
  flags: DestructiveFlags & { state?: boolean; hard?: boolean },
): Promise<void> {
  const { state = false, hard = false, dryRun = false } = flags;
  const { layout, storage } = hard ? session.open() : openExisting(session);
  const database = layout.databasePath();
  refuseForeignFile(database, layout.display(database));
  const paths = [...(hard ? [database] : []), ...(hard || state ? pluginDatabases(layout).values() : [])].filter(
    (path) => existsSync(path),
  );
  const files = paths.map((path) => ({ path: layout.display(path), bytes: statSync(path).size }));
  if (!dryRun) storage.requireWritable();
  if ((state || hard) && !dryRun)
    await session.confirm("Delete the history, the jobs and every plugin's data?", flags.yes || flags.force);
  const rows = hard ? {} : resetTables(storage.connection(), { state, dryRun });
  if (!dryRun) {
    if (hard) refuseIfInUse(database, layout.display(database), STOP_OR_EMPTY);
    for (const path of paths)
      if (path === database) removeSqliteFile(path);
      else removePluginDatabase(path, layout.display(path));
    if (!hard) markReplaced(storage.connection());
  }
  session.print({ ...(dryRun && { dryRun }), rows, files }, () => {
    const verb = dryRun ? 'would delete' : 'deleted';
    const lines = [
      ...Object.entries(rows).map(([table, count]) => [verb, table, plural(count, 'row')]),
      ...files.map(({ path, bytes }) => [verb, path, formatBytes(bytes)]),
    ];
    session.out.table(lines.length > 0 ? lines : [['There is nothing to delete.']]);
  });
}

export function backup(session: Session, out: string | undefined): void {
  const { layout, storage } = openExisting(session);
  const path = out === undefined ? defaultBackupPath(layout) : resolve(out);
  const why = out === undefined && whyUnwritable(path);
  if (why)
    throw new SmError('unwritable-file', `${layout.display(dirname(path))} cannot be written: ${why}`, {
      fix: 'Name another place with --out.',
    });
  if (existsSync(path)) {
    if (path === layout.databasePath()) throw new SmError('usage', 'A backup cannot replace the database itself.');
    refuseForeignFile(path, layout.display(path));
  }
  writeBackup(storage.connection(), layout, path);
  session.print({ path, plugins: [...pluginDatabases(layout).keys()] }, () =>
    session.out.line(`Backed up to ${layout.display(path)}`),
  );
}

export async function restore(
  session: Session,
  source: string,
  { yes, force, dryRun }: DestructiveFlags,
): Promise<void> {
  const project = session.open();
  const { layout, storage } = project;
  const contents = inspectBackup(source);
  const target = layout.display(layout.databasePath());
  if (!dryRun) {
    refuseForeignFile(layout.databasePath(), target);
    storage.requireWritable();
    await session.confirm(`Replace ${target} and every plugin's data?`, yes || force);
    if (storage.exists()) keepWhatIsReplaced(project);
    storage.close();
    await restoreBackup(layout, source);
  }
  session.print({ ...(dryRun && { dryRun }), ...contents }, () =>
    session.out.line(
      `${dryRun ? 'would restore' : 'Restored'} ${target} and ${plural(contents.plugins.length, 'plugin database')} from ${source}`,
    ),
  );
}

function keepWhatIsReplaced({ layout, storage, report }: Project): void {
  const path = defaultBackupPath(layout, 'before-restore');
  try {
    writeBackup(storage.connection(), layout, path);
    report('warn', `What was there is kept in ${layout.display(path)}.`);
  } catch (error) {
    // A damaged database is the usual reason to restore.
    report('warn', `What was there could not be kept: ${causeOf(error)}`);
  }
}
