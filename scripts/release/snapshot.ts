// A folder as text, and back. Databases become SQL, and the folder's own path a placeholder, since grants are tied to it.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { DatabaseSync } from 'node:sqlite';

/** The lines of each file, by its path. In JSON, no checkout can change their line endings, and so their hashes. */
export type Snapshot = Record<string, string[]>;

const HERE = '{{here}}';
const PRAGMAS = ['application_id', 'user_version', 'journal_mode'];

export function takeSnapshot(folder: string, leaveOut: RegExp): Snapshot {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .filter((path) => !leaveOut.test(path));
  const linesOf = (path: string) =>
    path.endsWith('.db') ? dumpDatabase(path) : readFileSync(path, 'utf8').split('\n');
  return Object.fromEntries(
    paths.sort().map((path) => [path, linesOf(join(folder, path)).map((line) => line.replaceAll(folder, HERE))]),
  );
}

export function writeSnapshot(snapshot: Snapshot, folder: string): void {
  for (const [name, lines] of Object.entries(snapshot)) {
    const [path, text] = [join(folder, name), lines.join('\n').replaceAll(HERE, folder)];
    mkdirSync(dirname(path), { recursive: true });
    if (!path.endsWith('.db')) {
      writeFileSync(path, text);
      continue;
    }
    const database = new DatabaseSync(path);
    database.exec(text);
    database.close();
  }
}

/** Not `sm db dump`: what is under test must not be the measure. */
export function dumpDatabase(path: string): string[] {
  const database = new DatabaseSync(path);
  try {
    const column = (sql: string) =>
      database
        .prepare(sql)
        .all()
        .map((row) => String(Object.values(row)[0]));
    const inserts = column("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name").flatMap((table) => {
      const values = column(`SELECT name FROM pragma_table_info('${table}')`).map((name) => `quote("${name}")`);
      return column(`SELECT 'INSERT INTO ${table} VALUES (' || ${values.join(" || ',' || ")} || ');' FROM "${table}"`);
    });
    return [
      ...PRAGMAS.map((name) => `PRAGMA ${name} = ${column(`PRAGMA ${name}`)};`),
      'BEGIN;',
      ...column("SELECT sql || ';' FROM sqlite_schema WHERE sql NOT NULL AND name NOT GLOB 'sqlite_*' ORDER BY rowid"),
      ...inserts,
      'COMMIT;',
    ];
  } finally {
    database.close();
  }
}

/** What `npm install` would do in a plugin's folder, from the copies that `repository` has. */
export function addDependencies(plugin: string, repository: string): void {
  const manifest = join(plugin, 'package.json');
  const { dependencies = {} } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : {};
  for (const name of Object.keys(dependencies))
    cpSync(join(repository, 'node_modules', name), join(plugin, 'node_modules', name), { recursive: true });
}

/** Copies into the project each example that it has not installed. */
export function addExamples(examples: string, root: string, repository: string): void {
  for (const id of readdirSync(examples)) {
    const plugin = join(root, '.skill-map/plugins', id);
    if (existsSync(plugin)) continue;
    cpSync(join(examples, id), plugin, { recursive: true });
    addDependencies(plugin, repository);
  }
}
