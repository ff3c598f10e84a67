import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { attempt } from '../../sdk/internal/values.ts';
import type { Settings } from '../config/defaults.ts';
import { SmError } from '../errors.ts';
import type { Layout } from '../files/layout.ts';
import type { Confinement } from '../sandbox/confined-node.ts';
import { SqlProcess } from '../sandbox/sql/sql-process.ts';
import { tablePrefix } from '../sandbox/sql/table-names.ts';
import { defaultBackupPath, PLUGIN_DATA_FOLDER, pluginDatabases, writeBackup } from './backup.ts';
import type { Database } from './database.ts';
import { DiskBudget, kvBytesByPlugin, type StoreName } from './disk-budget.ts';
import { unwritable } from './failures.ts';
import { MIGRATIONS } from './migrations.ts';
import { connect, hasDatabase, migrate, openDatabaseFile, revisionOf, schemaVersion } from './open.ts';
import { openCopy } from './read-only.ts';
import { contentStamp, copySqliteFile, fileId, whyUnwritable } from './sqlite-files.ts';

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
  /** Whether the connection no longer shows the file that is at its path. */
  #isOutdated = () => false;
  #logId: string | undefined;
  #scratch: string | undefined;

  constructor(layout: Layout, settings: () => Settings, confinement: Confinement, dryRun: boolean) {
    this.#confinement = confinement;
    this.#layout = layout;
    this.#settings = settings;
    this.#dryRun = dryRun;
  }

  exists(): boolean {
    this.#followFile();
    return this.#connection !== undefined || hasDatabase(this.#layout.databasePath());
  }

  /** Differs for a copy of the database, such as one that came with a clone, and after a restore or a reset. */
  identity(): string {
    const revision = this.exists() ? revisionOf(this.connection()) : 0;
    return `${this.#layout.root}:${fileId(this.#layout.databasePath())}:${revision}`;
  }

  /** For work that is sure to write, so that it fails at once and says why. */
  requireWritable(path = this.#layout.databasePath()): void {
    const why = this.#dryRun ? undefined : whyUnwritable(path);
    if (why) throw unwritable(this.#layout.display(path), why);
  }

  /** Creates and migrates the database if need be. */
  connection(): Sqlite.Database {
    this.#followFile();
    this.#connection ??= this.#open();
    return this.#connection;
  }

  /** One small read, for which a dry run need not copy the whole database. Undefined if there is none. */
  glance<T>(read: (connection: Sqlite.Database) => T): T | undefined {
    if (!this.exists()) return undefined;
    const path = this.#layout.databasePath();
    if (!this.#dryRun || this.#connection || whyUnwritable(path)) return read(this.connection());
    const original = openDatabaseFile(path, this.#layout.display(path));
    try {
      return read(schemaVersion(original) === MIGRATIONS.length ? original : this.connection());
    } finally {
      original.close();
    }
  }

  async database(): Promise<Database> {
    const { Database } = await import('./database.ts');
    const connection = this.connection();
    this.#database ??= new Database(connection);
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
    if (existsSync(saved) && !existsSync(copy)) copySqliteFile(saved, copy);
    return copy;
  }

  pluginSql(pluginId: string): SqlProcess {
    const existing = this.#pluginSql.get(pluginId);
    if (existing) return existing;
    const file = this.pluginFile(pluginId);
    if (!existsSync(file)) {
      this.requireWritable(file);
      this.#createStateFolder();
      mkdirSync(dirname(file), { recursive: true });
    }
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

  /** In a dry run, the next use takes a new copy of the project's database. */
  dropCopy(): void {
    if (this.#dryRun) this.#disconnect();
  }

  close(): void {
    for (const sql of this.#pluginSql.values()) sql.stop();
    this.#pluginSql.clear();
    this.#disconnect();
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true });
  }

  #disconnect(): void {
    this.#connection?.close();
    this.#connection = undefined;
    this.#database = undefined;
    this.#isOutdated = () => false;
    this.#logId = undefined;
  }

  /** sm never swaps a database that is open, but `git clean` or `rm` may, and what we wrote after that would be lost. */
  #followFile(): void {
    if (!this.#isOutdated()) return;
    // A log that was left at the path would be read as the new file's, and damage it.
    if (this.#logId && this.#logId === fileId(`${this.#connection?.name}-wal`))
      attempt(() => this.#connection?.pragma('wal_checkpoint(TRUNCATE)'));
    this.#disconnect();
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
      const copy = hasDatabase(path) ? openCopy(path, label) : connect(':memory:');
      migrate(copy);
      return copy;
    }
    if (hasDatabase(path) && whyUnwritable(path)) return this.#openReadOnly(path, label);
    this.requireWritable();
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
    const id = fileId(path);
    this.#logId = fileId(`${path}-wal`);
    this.#isOutdated = () => fileId(path) !== id;
    return connection;
  }

  /** A copy that refuses writes, and is taken again when someone who can write has done so. */
  #openReadOnly(path: string, label: string): Sqlite.Database {
    const stamp = contentStamp(path);
    const copy = openCopy(path, label);
    migrate(copy);
    copy.pragma('query_only = ON');
    this.#isOutdated = () => contentStamp(path) !== stamp;
    return copy;
  }
}

function sizeOfFile(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}
