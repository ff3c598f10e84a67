import { mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { SmError } from '../errors.ts';
import { isBusy, unreadable } from './failures.ts';
import { MIGRATIONS } from './migrations.ts';
import { fileId } from './sqlite-files.ts';
import { DATABASE_APPLICATION_ID, readSqliteHeader } from './sqlite-header.ts';

export const BUSY_TIMEOUT_MS = 30_000;

/** The files behind this process's connections to our database. */
const opened = new Map<Sqlite.Database, string | undefined>();

/** Loaded on first use: on Node 20, loading it crashes the process. */
export function connect(source: string | Buffer, options: Sqlite.Options = {}): Sqlite.Database {
  const Connection: typeof Sqlite = createRequire(import.meta.url)('better-sqlite3');
  const connection = new Connection(source, { timeout: BUSY_TIMEOUT_MS, ...options });
  connection.pragma('trusted_schema = OFF');
  return connection;
}

export function withConnection<T>(path: string, work: (connection: Sqlite.Database) => T): T {
  const connection = connect(path, { fileMustExist: true });
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

export function hasDatabase(path: string): boolean {
  return (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > 0;
}

export function refuseForeignFile(path: string, label: string): void {
  for (const connection of opened.keys()) if (!connection.open) opened.delete(connection);
  // Closing any descriptor of a file drops all of the process's locks on it, SQLite's included.
  if ([...opened.values()].includes(fileId(path))) return;
  const header = readSqliteHeader(path);
  if (!header || header.applicationId === DATABASE_APPLICATION_ID) return;
  throw new SmError('foreign-database', `${label} was made by another program, so sm has left it untouched`, {
    fix: 'Move it away, or choose another file.',
  });
}

/** Opens our database, creating an empty one if there is none. Another program's file is not touched. */
export function openDatabaseFile(path: string, label: string): Sqlite.Database {
  let connection: Sqlite.Database | undefined;
  try {
    const isNew = !hasDatabase(path);
    refuseForeignFile(path, label);
    mkdirSync(dirname(path), { recursive: true });
    connection = connect(path);
    // Written before WAL is on, so that the header check sees it in the file itself.
    if (isNew) whileBusy(() => connection?.pragma(`application_id = ${DATABASE_APPLICATION_ID}`));
    whileBusy(() => connection?.pragma('journal_mode = WAL'));
    connection.pragma('synchronous = NORMAL');
    checkIsUsable(connection, label);
    opened.set(connection, fileId(path));
    return connection;
  } catch (error) {
    connection?.close();
    throw unreadable(label, error);
  }
}

export function checkIsUsable(connection: Sqlite.Database, label: string): void {
  if (schemaVersion(connection) > MIGRATIONS.length) {
    connection.close();
    throw new SmError('database-too-new', `${label} was written by a newer sm`, { fix: 'Upgrade sm.' });
  }
  // We create neither, and in a cloned repository's file they would be a stranger's SQL running in the host.
  if (connection.prepare("SELECT 1 FROM sqlite_schema WHERE type IN ('trigger', 'view')").get()) {
    connection.close();
    throw new SmError('foreign-database', `${label} holds triggers or views that sm did not make, so it is not used`, {
      fix: 'Drop them with another SQLite client, or move the file away.',
    });
  }
}

export function inMemory(bytes: Buffer): Sqlite.Database {
  // Bytes 18 and 19 say that the file uses WAL, which a database in memory cannot.
  return connect(bytes.fill(1, 18, 20));
}

/** SQLite raises it with each change of the schema, and when a backup is copied in. A scan leaves it alone. */
export function revisionOf(connection: Sqlite.Database): number {
  return Number(connection.pragma('schema_version', { simple: true }));
}

export function schemaVersion(connection: Sqlite.Database): number {
  return Number(connection.pragma('user_version', { simple: true }));
}

export function migrate(connection: Sqlite.Database, target = MIGRATIONS.length): void {
  const applyPending = connection.transaction(() => {
    for (let version = schemaVersion(connection); version < target; version++) {
      connection.exec(MIGRATIONS[version]?.sql ?? '');
      connection.pragma(`user_version = ${version + 1}`);
    }
  });
  if (schemaVersion(connection) < target) applyPending.immediate();
}

/** SQLite does not wait when two processes change the journal mode at once. */
function whileBusy(attempt: () => void): void {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ; ) {
    try {
      attempt();
      return;
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}
