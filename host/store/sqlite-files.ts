// A SQLite database as files on a disk: the database itself, and the log or journal beside it.
import { accessSync, chmodSync, constants, copyFileSync, existsSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, errorCode } from '../errors.ts';
import { SQLITE_SIDE_FILES } from '../files/layout.ts';

/** These hold data that the database lacks or must take back. The `-shm` file is only an index. */
const LOGS = ['-wal', '-journal'];
const COPY_ATTEMPTS = 20;

/** Differs once another file has taken the path. */
export function fileId(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

/** Differs after every write. */
export function contentStamp(path: string): string {
  return ['', ...LOGS]
    .map((suffix) => statSync(path + suffix, { throwIfNoEntry: false }))
    .map((stats) => stats && `${stats.ino}:${stats.size}:${stats.mtimeMs}`)
    .join();
}

export function hasLog(path: string): boolean {
  return LOGS.some((suffix) => statSync(path + suffix, { throwIfNoEntry: false })?.size);
}

/** Undefined if the database can be written, or else created. */
export function whyUnwritable(path: string): string | undefined {
  let folder = dirname(path);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  for (const file of [folder, path, ...SQLITE_SIDE_FILES.map((suffix) => path + suffix)]) {
    try {
      accessSync(file, constants.W_OK);
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') return causeOf(error);
    }
  }
  return undefined;
}

/** For reading without a lock: repeats `read` until nothing was written meanwhile. */
export function whileUnchanged<T>(path: string, read: () => T): T {
  for (let attempt = 0; attempt < COPY_ATTEMPTS; attempt++) {
    const before = contentStamp(path);
    try {
      const value = read();
      if (contentStamp(path) === before) return value;
    } catch (error) {
      if (contentStamp(path) === before) throw error;
    }
  }
  throw new Error('another process keeps changing it');
}

/** The copy can be written, whatever the original's mode. */
export function copySqliteFile(from: string, to: string): void {
  whileUnchanged(from, () => {
    removeSqliteFile(to);
    for (const suffix of ['', ...LOGS].filter((suffix) => existsSync(from + suffix))) {
      // A pipe would block.
      if (!statSync(from + suffix).isFile()) throw new Error(`its ${suffix || 'main'} file is not a regular file`);
      copyFileSync(from + suffix, to + suffix);
      chmodSync(to + suffix, 0o600);
    }
  });
}

export function removeSqliteFile(path: string): void {
  for (const suffix of [...SQLITE_SIDE_FILES, '']) rmSync(path + suffix, { force: true });
}
