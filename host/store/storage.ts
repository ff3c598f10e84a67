import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import type { Settings } from '../config/defaults.ts';
import { SmError } from '../errors.ts';
import type { Layout } from '../files/layout.ts';
import type { Confinement } from '../sandbox/confined-node.ts';
import { SqlProcess } from '../sandbox/sql/sql-process.ts';
import { tablePrefix } from '../sandbox/sql/table-names.ts';
import { defaultBackupPath, PLUGIN_DATA_FOLDER, pluginDatabases, writeBackup } from './backup.ts';
import type { Database } from './database.ts';
import { DiskBudget, kvBytesByPlugin, type StoreName } from './disk-budget.ts';
import { MIGRATIONS } from './migrations.ts';
import { hasDatabase, inMemoryCopy, migrate, openDatabaseFile, schemaVersion } from './open.ts';

/** A project's database and its plugins' own databases, opened on demand. In a dry run, all are throwaway copies. */
export class Storage {
  readonly disk = new DiskBudget(
    () => this.#settings().sandbox.storesMb,
    () => this.#measureStores(),
  );
  readonly #confinement: Confinement;
  readonly #layout: Layout;
  readonly #settings: () => Settings;
  readonly #dryRun: boolean;
  readonly #pluginSql = new Map<string, SqlProcess>();
  #connection: Sqlite.Database | undefined;
  #database: Database | undefined;
  #scratch: string | undefined;

  constructor(layout: Layout, settings: () => Settings, confinement: Confinement, dryRun: boolean) {
    this.#confinement = confinement;
    this.#layout = layout;
    this.#settings = settings;
    this.#dryRun = dryRun;
  }

  exists(): boolean {
    return this.#connection !== undefined || hasDatabase(this.#layout.databasePath());
  }

  /** Differs for a copy of the database, such as one that came with a clone. */
  identity(): string {
    const stats = statSync(this.#layout.databasePath(), { throwIfNoEntry: false });
    return `${this.#layout.root}:${stats?.dev}:${stats?.ino}`;
  }

  /** Creates and migrates the database if need be. */
  connection(): Sqlite.Database {
    this.#connection ??= this.#open();
    return this.#connection;
  }

  async database(): Promise<Database> {
    const { Database } = await import('./database.ts');
    this.#database ??= new Database(this.connection());
    return this.#database;
  }

  async existingDatabase(): Promise<Database | undefined> {
    return this.exists() ? this.database() : undefined;
  }

  /** Holds the database's write lock as a lock between processes. Unlike a lock file, it ends with its holder. */
  exclusively(work: () => void): void {
    this.connection().transaction(work).immediate();
  }

  pluginFile(pluginId: string): string {
    const saved = this.#layout.sqlitePath(PLUGIN_DATA_FOLDER, `${pluginId}.db`);
    if (!this.#dryRun) return saved;
    this.#scratch ??= mkdtempSync(join(tmpdir(), 'sm-dry-run-'));
    const copy = join(this.#scratch, `${pluginId}.db`);
    if (existsSync(saved) && !existsSync(copy)) copyFileSync(saved, copy);
    return copy;
  }

  pluginSql(pluginId: string): SqlProcess {
    const existing = this.#pluginSql.get(pluginId);
    if (existing) return existing;
    const file = this.pluginFile(pluginId);
    this.#createStateFolder();
    mkdirSync(dirname(file), { recursive: true });
    const sql = new SqlProcess(file, tablePrefix(pluginId), this.#confinement, {
      room: () => this.disk.roomFor(`sql:${pluginId}`),
      noteSize: () => this.disk.note(`sql:${pluginId}`, sizeOfFile(file)),
    });
    this.#pluginSql.set(pluginId, sql);
    return sql;
  }

  endPluginCall(pluginId: string): void {
    this.#pluginSql.get(pluginId)?.endOfCall();
  }

  close(): void {
    for (const sql of this.#pluginSql.values()) sql.stop();
    this.#pluginSql.clear();
    this.#connection?.close();
    this.#connection = undefined;
    this.#database = undefined;
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true });
  }

  #measureStores(): Map<StoreName, number> {
    const files = [...pluginDatabases(this.#layout).keys(), ...this.#pluginSql.keys()].map((id) => {
      const file = this.#pluginSql.has(id)
        ? this.pluginFile(id)
        : this.#layout.statePath(PLUGIN_DATA_FOLDER, `${id}.db`);
      return [`sql:${id}`, sizeOfFile(file)] as const;
    });
    const values = this.exists() ? kvBytesByPlugin(this.connection()) : [];
    return new Map<StoreName, number>([...files, ...values.map(([id, bytes]) => [`kv:${id}`, bytes] as const)]);
  }

  #createStateFolder(): void {
    if (!this.#dryRun) this.#layout.createStateFolder({ shareDatabase: this.#settings().history.share });
  }

  #open(): Sqlite.Database {
    const path = this.#layout.databasePath();
    const label = this.#layout.display(path);
    if (this.#dryRun) {
      const saved = hasDatabase(path) ? openDatabaseFile(path, label) : undefined;
      const copy = inMemoryCopy(saved);
      saved?.close();
      migrate(copy);
      return copy;
    }
    if (!this.#layout.explicitDatabase && !hasDatabase(path)) this.#createStateFolder();
    const connection = openDatabaseFile(path, label);
    const version = schemaVersion(connection);
    if (version > 0 && version < MIGRATIONS.length) {
      if (!this.#settings().autoMigrate) {
        connection.close();
        throw new SmError('migrations-pending', `${label} needs migrating, and \`autoMigrate\` is off`, {
          fix: 'Run `sm db migrate`.',
        });
      }
      writeBackup(connection, this.#layout, defaultBackupPath(this.#layout, 'before-migration'));
    }
    migrate(connection);
    return connection;
  }
}

function sizeOfFile(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}
