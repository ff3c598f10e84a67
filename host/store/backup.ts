// A backup is one SQLite file: the database, with each plugin's own database as a row in an extra table.
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { causeOf, notFound, SmError } from '../errors.ts';
import { writeFileAtomically } from '../files/json-file.ts';
import { type Layout, SQLITE_SIDE_FILES } from '../files/layout.ts';
import { checkIsUsable, connect, refuseForeignFile, schemaVersion } from './open.ts';
import { DATABASE_APPLICATION_ID, readSqliteHeader } from './sqlite-header.ts';

export const PLUGIN_DATA_FOLDER = 'plugin-data';
const PLUGIN_FILES_TABLE = 'backup_plugin_files';
const PLUGIN_FILE = /^([a-z][a-z0-9-]*)\.db$/;

/** By plugin id, whether or not the plugin is still installed. */
export function pluginDatabases(layout: Layout): Map<string, string> {
  const folder = layout.statePath(PLUGIN_DATA_FOLDER);
  const ids = (existsSync(folder) ? readdirSync(folder).sort() : []).flatMap(
    (name) => PLUGIN_FILE.exec(name)?.[1] ?? [],
  );
  return new Map(ids.map((id) => [id, layout.sqlitePath(PLUGIN_DATA_FOLDER, `${id}.db`)]));
}

export function removeSqliteFile(path: string): void {
  for (const suffix of [...SQLITE_SIDE_FILES, '']) rmSync(path + suffix, { force: true });
}

export function withConnection<T>(path: string, work: (connection: Sqlite.Database) => T): T {
  const connection = connect(path, { fileMustExist: true });
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

export function defaultBackupPath(layout: Layout, occasion = 'backup'): string {
  return layout.statePath('backups', `${occasion}-${new Date().toISOString().replace(/[-:.]/g, '')}.db`);
}

export function writeBackup(connection: Sqlite.Database, layout: Layout, path: string): void {
  const partial = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    connection.prepare('VACUUM INTO ?').run(partial);
    withConnection(partial, (backup) => {
      backup.exec(`CREATE TABLE ${PLUGIN_FILES_TABLE} (plugin_id TEXT PRIMARY KEY, bytes BLOB NOT NULL)`);
      const insert = backup.prepare(`INSERT INTO ${PLUGIN_FILES_TABLE} VALUES (?, ?)`);
      for (const [id, file] of pluginDatabases(layout))
        insert.run(
          id,
          withConnection(file, (plugin) => plugin.serialize()),
        );
    });
    renameSync(partial, path);
  } finally {
    removeSqliteFile(partial);
  }
}

/** Checks a backup whole, so that a bad one is refused before anything is replaced. */
export function inspectBackup(path: string): { schemaVersion: number; plugins: string[] } {
  if (!existsSync(path)) throw notFound(`There is no backup ${path}.`);
  const invalid = (why: string) => new SmError('backup-invalid', `${path} cannot be restored: ${why}`);
  if (readSqliteHeader(path)?.applicationId !== DATABASE_APPLICATION_ID) throw invalid('it is not a database of sm');
  try {
    return withConnection(path, (backup) => {
      checkIsUsable(backup, path);
      if (backup.pragma('quick_check', { simple: true }) !== 'ok') throw invalid('it is damaged');
      return { schemaVersion: schemaVersion(backup), plugins: pluginFilesIn(backup).map(([id]) => id) };
    });
  } catch (error) {
    throw error instanceof SmError ? error : invalid(causeOf(error));
  }
}

function pluginFilesIn(backup: Sqlite.Database): [id: string, bytes: Buffer][] {
  if (!backup.prepare('SELECT 1 FROM sqlite_schema WHERE name = ?').get(PLUGIN_FILES_TABLE)) return [];
  const rows = backup.prepare(`SELECT plugin_id, bytes FROM ${PLUGIN_FILES_TABLE}`).raw().all() as [string, Buffer][];
  return rows.filter(([id]) => PLUGIN_FILE.test(`${id}.db`));
}

export function restoreBackup(layout: Layout, path: string): void {
  const target = layout.databasePath();
  refuseForeignFile(target, layout.display(target));
  const partial = `${target}.${process.pid}.tmp`;
  layout.createStateFolder();
  try {
    rmSync(partial, { force: true });
    copyFileSync(path, partial);
    const pluginFiles = withConnection(partial, (copy) => {
      const files = pluginFilesIn(copy);
      copy.exec(`DROP TABLE IF EXISTS ${PLUGIN_FILES_TABLE}; VACUUM`);
      return files;
    });
    for (const file of pluginDatabases(layout).values()) removeSqliteFile(file);
    for (const [id, bytes] of pluginFiles)
      writeFileAtomically(layout.sqlitePath(PLUGIN_DATA_FOLDER, `${id}.db`), bytes);
    for (const suffix of SQLITE_SIDE_FILES) rmSync(target + suffix, { force: true });
    renameSync(partial, target);
  } finally {
    removeSqliteFile(partial);
  }
}
