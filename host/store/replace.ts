// Replacing or deleting a database that another process may have open. Were its file swapped, that process would go
// on writing to one that nobody reads.
import { renameSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3';
import { inUse, isBusy, isDamaged } from './failures.ts';
import { BUSY_TIMEOUT_MS, connect, hasDatabase, revisionOf, withConnection } from './open.ts';
import { removeSqliteFile } from './sqlite-files.ts';

const ALL_PAGES = 2 ** 31 - 1;
/** Long enough for a command that only reads to end. */
const WAIT_FOR_OTHERS_MS = 1_000;
const TRY_LATER = 'Try again when that has finished writing.';

/** Gives `target` the content of `staged`, which is ours alone and is used up, in one transaction. */
export async function replaceDatabase(staged: string, target: string, label: string): Promise<void> {
  try {
    if (hasDatabase(target)) return await copyPages(staged, target, label);
  } catch (error) {
    if (isBusy(error)) throw inUse(label, TRY_LATER);
    if (!isDamaged(error)) throw error;
  }
  // SQLite cannot write into a file that it cannot make sense of. A watcher notices the new one, and opens it.
  removeSqliteFile(target);
  renameSync(staged, target);
}

async function copyPages(staged: string, target: string, label: string): Promise<void> {
  const revision = () => withConnection(target, revisionOf);
  const before = revision();
  const pageSize = withConnection(target, (connection) => Number(connection.pragma('page_size', { simple: true })));
  const source = connect(staged, { fileMustExist: true });
  try {
    // A database in WAL mode takes only pages of its own size.
    if (source.pragma('page_size', { simple: true }) !== pageSize)
      source.exec(`PRAGMA page_size = ${pageSize}; VACUUM`);
    const deadline = Date.now() + BUSY_TIMEOUT_MS;
    const keepTrying = () => {
      if (Date.now() > deadline) throw inUse(label, TRY_LATER);
      return ALL_PAGES;
    };
    // better-sqlite3 reports success when the target was locked and nothing was copied, so the target must show it.
    for (;;) {
      await source.backup(target, { progress: keepTrying });
      if (revision() !== before) return;
      keepTrying();
      await sleep(20);
    }
  } finally {
    source.close();
  }
}

/** In WAL mode every open connection counts as a use, and otherwise only a transaction does. */
export function refuseIfInUse(path: string, label: string, fix: string): void {
  if (!hasDatabase(path)) return;
  let connection: Sqlite.Database | undefined;
  try {
    connection = connect(path, { timeout: WAIT_FOR_OTHERS_MS });
    connection.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK');
  } catch (error) {
    if (isBusy(error)) throw inUse(label, fix);
    if (!isDamaged(error)) throw error;
  } finally {
    connection?.close();
  }
}

/** A plugin's SQL process looks for its file before each call, so only a transaction under way is waited for. */
export function removePluginDatabase(path: string, label: string): void {
  let connection: Sqlite.Database | undefined;
  try {
    connection = hasDatabase(path) ? connect(path) : undefined;
    connection?.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    if (!isDamaged(error)) {
      connection?.close();
      throw isBusy(error) ? inUse(label, TRY_LATER) : error;
    }
  }
  try {
    // Windows deletes no open file, another process's included.
    if (process.platform === 'win32') connection?.close();
    removeSqliteFile(path);
  } finally {
    connection?.close();
  }
}

/** Tells the processes that have the database open that what they remember of it no longer holds. */
export function markReplaced(connection: Sqlite.Database): void {
  // Any change of the schema raises its revision, as a restore does.
  connection.transaction(() => connection.exec('CREATE TABLE mark_replaced (x); DROP TABLE mark_replaced')).immediate();
}
