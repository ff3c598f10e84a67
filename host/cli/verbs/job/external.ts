// `claim` and `record`, with which an agent outside sm drains the queue.
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { causeOf, EXIT, SmError } from '../../../errors.ts';
import { defuse } from '../../../jobs/defuse.ts';
import { executionRecord } from '../../../jobs/history.ts';
import type { JobResult, Usage } from '../../../jobs/perform.ts';
import { notRunning } from '../../../jobs/queue.ts';
import { tryJson } from '../../../jobs/runner-answer.ts';
import { decodeText } from '../../../text/decode.ts';
import type { Session } from '../../shared/session.ts';
import { warnOfUnconfirmed } from '../../shared/unconfirmed-jobs.ts';
import { openQueue } from './open-queue.ts';

export interface RecordFlags extends Usage {
  id: string;
  nonce?: string;
  status: 'completed' | 'failed';
  report?: string;
  error?: string;
}

export async function claim(session: Session, actionId: string | undefined): Promise<number> {
  const queue = await openQueue(session, { mode: 'ext' });
  const filter = { actionId, actionsOnly: true };
  const next = () => queue.claim(filter, 'skill');
  let claimed = await next();
  while (claimed && claimed.content === undefined) claimed = await next();
  await queue.run.save();
  warnOfUnconfirmed(session.out, queue.unconfirmed(filter).length);
  if (claimed?.content === undefined) {
    session.out.status('There is no job to claim.');
    return EXIT.issues;
  }
  const { id, nonce } = claimed.job;
  if (session.json) session.out.json({ id, nonce, content: defuse(claimed.content) });
  else session.out.line(id);
  return EXIT.ok;
}

export async function record(session: Session, flags: RecordFlags): Promise<void> {
  const queue = await openQueue(session, { mode: 'ext' });
  const job = queue.authenticate(flags.id, flags.nonce);
  const execution = await queue.settle(job, await resultFrom(flags));
  await queue.run.save();
  if (!execution) throw notRunning(queue.job(job.id));
  if (execution.failureReason === 'report-invalid') {
    throw new SmError('report-invalid', `${job.id} has failed, because its report is invalid: ${execution.error}`, {
      fix: 'Submit the job again.',
    });
  }
  if (session.json) session.out.json(executionRecord(execution));
  else session.out.line(`Recorded ${job.id} as ${execution.status}.`);
}

async function resultFrom({
  status,
  report,
  error,
  tokensIn,
  tokensOut,
  durationMs,
  model,
}: RecordFlags): Promise<JobResult> {
  const usage = { tokensIn, tokensOut, durationMs, model };
  if (status === 'failed') return { ...usage, reason: 'runner-error', message: error ?? 'no reason was given' };
  if (report === undefined)
    throw new SmError('usage', 'A completed job needs --report <file>, or --report - for standard input.');
  try {
    return {
      ...usage,
      report: tryJson(decodeText(report === '-' ? await buffer(process.stdin) : readFileSync(report))),
    };
  } catch (cause) {
    throw new SmError('unreadable-file', `The report ${report} cannot be read: ${causeOf(cause)}`, {
      fix: 'The job is still running; try again.',
    });
  }
}
