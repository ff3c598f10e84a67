import { causeOf, errorCode, SmError } from '../../errors.ts';
import { adviceFor } from '../../store/failures.ts';
import { styled, type Terminal } from './terminal.ts';

/** Prints any error in the user's terms, and returns it in that form. */
export function printError(out: Terminal, error: unknown): SmError {
  const explained = error instanceof SmError ? error : unexpected(error);
  const [first = '', ...rest] = explained.message.split('\n');
  out.tell(styled('red', 'error'), styled('dim', ` [${explained.code}] `), first);
  for (const line of [...rest, ...(explained.fix ? [explained.fix] : [])]) out.tell(`  ${line}`);
  if (error instanceof Error && error !== explained) out.report('debug', error.stack ?? '');
  return explained;
}

function unexpected(error: unknown): SmError {
  if (errorCode(error)?.startsWith('SQLITE_')) {
    return new SmError('database-error', `The database failed: ${causeOf(error)}`, {
      fix: adviceFor(error) ?? 'Run `sm doctor`.',
    });
  }
  const path = (error as NodeJS.ErrnoException | undefined)?.path;
  if (path) return new SmError('file-error', `${path}: ${causeOf(error)}`);
  return new SmError('internal', causeOf(error), {
    fix: 'This is a fault in sm. Run it with -vv for a stack to report.',
  });
}
