// Even to read a database in WAL mode, SQLite makes files beside it. Where it cannot, we read a copy in memory.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { unreadable } from './failures.ts';
import { checkIsUsable, connect, inMemory, openDatabaseFile, refuseForeignFile, withConnection } from './open.ts';
import { copySqliteFile, fileId, hasLog, whileUnchanged, whyUnwritable } from './sqlite-files.ts';

/** The database as it is now, in memory. Nothing that is done to the copy is saved. */
export function openCopy(path: string, label: string): Sqlite.Database {
  try {
    refuseForeignFile(path, label);
    const copy = inMemory(whyUnwritable(path) ? readUnwritable(path) : readWritable(path, label));
    checkIsUsable(copy, label);
    return copy;
  } catch (error) {
    throw unreadable(label, error);
  }
}

function readWritable(path: string, label: string): Buffer {
  const saved = openDatabaseFile(path, label);
  try {
    return saved.serialize();
  } finally {
    saved.close();
  }
}

function readUnwritable(path: string): Buffer {
  const bytes = whileUnchanged(path, () => (hasLog(path) ? undefined : readFileSync(path)));
  return bytes ?? readThroughIndex(path) ?? readWithLog(path);
}

/** With the log's index there too, SQLite needs to make nothing, and takes turns with a writer. */
function readThroughIndex(path: string): Buffer | undefined {
  if (!fileId(`${path}-wal`) || !fileId(`${path}-shm`)) return undefined;
  let connection: Sqlite.Database | undefined;
  try {
    connection = connect(path, { readonly: true });
    return connection.serialize();
  } catch {
    return undefined;
  } finally {
    connection?.close();
  }
}

/** The latest transactions are in the log alone, so the file by itself would be out of date. */
function readWithLog(path: string): Buffer {
  const scratch = mkdtempSync(join(tmpdir(), 'sm-read-'));
  try {
    copySqliteFile(path, join(scratch, 'copy.db'));
    return withConnection(join(scratch, 'copy.db'), (copy) => copy.serialize());
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
