// The loop of `sm job run`: reap, then claim, perform and record one job at a time.
import { loadExecutions } from '../store/executions.ts';
import { type ClaimFilter, countClaimable } from '../store/jobs.ts';
import type { ExecutionRow, JobRow } from '../store/tables.ts';
import { type JobResult, Performance } from './perform.ts';
import type { Queue } from './queue.ts';
import { findRunner } from './runner.ts';
import type { Outage } from './runner-outage.ts';
import { taskOf } from './task.ts';

export interface DrainOptions {
  filter?: ClaimFilter;
  /** Without it, the queue is emptied. */
  max?: number | undefined;
  /** Cancels the running job and takes no more. */
  signal?: AbortSignal;
}

export interface Drained {
  executions: ExecutionRow[];
  /** Jobs left in the queue because the runner is missing, or for its `outage`. */
  waitingForRunner: number;
  outage: Outage | undefined;
  /** Jobs left in the queue until the user confirms them. */
  unconfirmed: number;
}

export async function drain(
  queue: Queue,
  { filter = {}, max, signal = new AbortController().signal }: DrainOptions = {},
): Promise<Drained> {
  const { events, db } = queue;
  const startedAt = Date.now();
  const mode = max === undefined ? 'all' : max === 1 ? 'single' : 'max';
  await events.emit('run.started', {
    mode,
    maxJobs: mode === 'max' ? max : null,
    filter: filter.actionId ? { action: filter.actionId } : {},
  });
  await events.emit('run.reap.started', {});
  const reapedIds = await queue.reap();
  await events.emit('run.reap.completed', { reapedCount: reapedIds.length, reapedIds });

  const withoutRunner = findRunner(queue.project) === undefined;
  const executions: ExecutionRow[] = [];
  let lacksRunner = false;
  let outage: Outage | undefined;
  while (executions.length < (max ?? Number.POSITIVE_INFINITY) && !signal.aborted) {
    const claimed = await queue.claim({ ...filter, withoutRunner }, 'cli');
    if (!claimed) {
      lacksRunner = withoutRunner;
      if (executions.length === 0)
        await events.emit('job.skipped', {
          reason: countClaimable(db, {}) > 0 ? 'filter-excluded-all' : 'queue-empty',
        });
      break;
    }
    const { job, content } = claimed;
    const result = content === undefined ? undefined : await perform(queue, job, content, signal);
    if (result && 'outage' in result) {
      queue.release(job);
      outage = result.outage;
      break;
    }
    const execution = result && (await queue.settle(job, result));
    executions.push(...(execution ? [execution] : loadExecutions(db, { jobId: job.id })));
  }
  await events.emit('run.summary', runSummary(executions, Date.now() - startedAt));
  await queue.run.save();
  const unconfirmed = queue.unconfirmed(filter).length;
  const waitingForRunner = lacksRunner || outage ? countClaimable(db, filter) - unconfirmed : 0;
  return { executions, waitingForRunner, outage, unconfirmed };
}

async function perform(
  queue: Queue,
  job: JobRow,
  content: string,
  signal: AbortSignal,
): Promise<JobResult | { outage: Outage }> {
  const extension = queue.extensionOf(job);
  if (!extension)
    return { reason: 'runner-error', message: `${job.actionId} is no longer enabled; see \`sm plugins doctor\`` };
  // The runner's arguments can hold a key, and hooks see this event.
  const command = taskOf(job).inSandbox ? 'sandbox' : queue.project.config.settings.jobs.runner[0];
  await queue.events.emit(
    'job.spawning',
    { runner: job.runner, command, contentHash: job.contentHash, actionId: job.actionId },
    job.id,
  );
  const performance = new Performance(queue.project, queue.run, job, signal);
  const result = await performance.perform(extension, content);
  return performance.outage ? { outage: performance.outage } : result;
}

export function runSummary(executions: ExecutionRow[], totalDurationMs: number): Record<string, number> {
  const jobsCompleted = executions.filter(({ status }) => status === 'completed').length;
  return {
    jobsAttempted: executions.length,
    jobsCompleted,
    jobsFailed: executions.length - jobsCompleted,
    totalDurationMs,
    totalTokensIn: executions.reduce((sum, { tokensIn }) => sum + (tokensIn ?? 0), 0),
    totalTokensOut: executions.reduce((sum, { tokensOut }) => sum + (tokensOut ?? 0), 0),
  };
}
