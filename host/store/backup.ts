// A backup is one SQLite file: the database, with each plugin's own database as a row in an extra table.
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { causeOf, notFound, SmError } from '../errors.ts';
import type { Layout } from '../files/layout.ts';
import { checkIsUsable, refuseForeignFile, schemaVersion, withConnection } from './open.ts';
import { markReplaced, removePluginDatabase, replaceDatabase } from './replace.ts';
import { removeSqliteFile } from './sqlite-files.ts';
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

export function defaultBackupPath(layout: Layout, occasion = 'backup'): string {
  return layout.statePath('backups', `${occasion}-${new Date().toISOString().replace(/[-:.]/g, '')}.db`);
}

export function writeBackup(connection: Sqlite.Database, layout: Layout, path: string): void {
  const partial = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    // The copy of a read-only database refuses even this statement.
    if (connection.memory) writeFileSync(partial, connection.serialize(), { flag: 'wx' });
    else connection.prepare('VACUUM INTO ?').run(partial);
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

/** Other processes may have the databases open: they see the restored content, and their later writes go on top of it. */
export async function restoreBackup(layout: Layout, path: string): Promise<void> {
  const target = layout.databasePath();
  refuseForeignFile(target, layout.display(target));
  layout.createStateFolder();
  const stagedFor = (file: string) => `${file}.${process.pid}.tmp`;
  let pluginFiles = new Map<string, Buffer>();
  try {
    removeSqliteFile(stagedFor(target));
    withConnection(path, (backup) => backup.prepare('VACUUM INTO ?').run(stagedFor(target)));
    withConnection(stagedFor(target), (copy) => {
      pluginFiles = new Map(
        pluginFilesIn(copy).map(([id, bytes]) => [layout.sqlitePath(PLUGIN_DATA_FOLDER, `${id}.db`), bytes]),
      );
      copy.exec(`DROP TABLE IF EXISTS ${PLUGIN_FILES_TABLE}; VACUUM`);
    });
    // Everything is written out first, so that a full disk shows before anything is replaced.
    for (const [file, bytes] of pluginFiles) {
      mkdirSync(dirname(file), { recursive: true });
      removeSqliteFile(stagedFor(file));
      writeFileSync(stagedFor(file), bytes, { flag: 'wx' });
    }
    for (const file of [target, ...pluginFiles.keys()])
      await replaceDatabase(stagedFor(file), file, layout.display(file));
    for (const file of pluginDatabases(layout).values())
      if (!pluginFiles.has(file)) removePluginDatabase(file, layout.display(file));
    withConnection(target, markReplaced);
  } finally {
    for (const file of [target, ...pluginFiles.keys()]) removeSqliteFile(stagedFor(file));
  }
}
