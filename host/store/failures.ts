// What to tell of a database that fails. Only one that SQLite calls damaged earns the advice to replace it.
import { causeOf, errorCode, SmError } from '../errors.ts';

export const isBusy = (error: unknown): boolean => /^SQLITE_(BUSY|LOCKED)/.test(errorCode(error) ?? '');
export const isDamaged = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error) ?? '');

const WITHOUT_WRITING =
  'Commands that only read work here, as do `sm scan --dry-run` and `sm serve --no-watcher`. `--db <file>` keeps the database elsewhere.';

export function adviceFor(error: unknown): string | undefined {
  const code = errorCode(error) ?? '';
  if (isDamaged(error)) return 'It is damaged. Run `sm db restore <backup>`, or else `sm db reset --hard`.';
  if (isBusy(error)) return 'Another process is writing to it. Try again when that has finished.';
  if (code.startsWith('SQLITE_READONLY')) return WITHOUT_WRITING;
  if (code === 'SQLITE_FULL' || code === 'ENOSPC') return 'Make room on the disk.';
  if (/^SQLITE_(IOERR_(SHM|\w*LOCK|MMAP)|PROTOCOL|NOLFS)/.test(code))
    return 'It needs locks and shared memory, which a network file system may lack. Keep it on a local disk with `--db <file>`.';
  return undefined;
}

export function unreadable(label: string, error: unknown): SmError {
  if (error instanceof SmError) return error;
  return new SmError('database-unreadable', `${label} cannot be opened: ${causeOf(error)}`, {
    fix: adviceFor(error) ?? 'Check the permissions of the file and its folder. Nothing was changed.',
  });
}

export function unwritable(label: string, why: string): SmError {
  return new SmError('database-read-only', `${label} cannot be written: ${why}`, { fix: WITHOUT_WRITING });
}

export function inUse(label: string, fix: string): SmError {
  return new SmError('database-in-use', `${label} is in use by another process, and was left as it is.`, { fix });
}
