import { SmError } from '../../errors.ts';
import type { Terminal } from '../print/terminal.ts';

export function unconfirmedJobs(count: number): SmError {
  const jobs =
    count === 1 ? '1 job was not submitted here, and stays' : `${count} jobs were not submitted here, and stay`;
  return new SmError('jobs-unconfirmed', `${jobs} queued until you confirm ${count === 1 ? 'it' : 'them'}.`, {
    fix: 'Review with `sm job confirm --all`, or drop one with `sm job cancel <id>`.',
  });
}

export function warnOfUnconfirmed(out: Terminal, count: number): void {
  if (count === 0) return;
  const { message, fix } = unconfirmedJobs(count);
  out.report('warn', `${message} ${fix}`);
}
