import { closeSync, openSync, readSync, statSync } from 'node:fs';

/** "SMAP". */
export const DATABASE_APPLICATION_ID = 0x534d4150;

export interface SqliteHeader {
  applicationId: number;
  userVersion: number;
}

/** Tells whose a file is without letting SQLite touch it. Undefined when it is missing or empty. */
export function readSqliteHeader(path: string): SqliteHeader | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && stats.size === 0)) return undefined;
  const bytes = Buffer.alloc(100);
  if (stats.isFile()) {
    const descriptor = openSync(path, 'r');
    readSync(descriptor, bytes);
    closeSync(descriptor);
  }
  return parseSqliteHeader(bytes);
}

export function parseSqliteHeader(bytes: Buffer): SqliteHeader {
  if (bytes.length < 100 || bytes.toString('latin1', 0, 15) !== 'SQLite format 3')
    return { applicationId: 0, userVersion: 0 };
  return { applicationId: bytes.readUInt32BE(68), userVersion: bytes.readUInt32BE(60) };
}
