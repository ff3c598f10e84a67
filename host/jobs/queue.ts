// queued → running → completed or failed. Every change of state goes through here, with its history and its events.
import { timingSafeEqual } from 'node:crypto';
import { EXIT, notFound, SmError } from '../errors.ts';
import type { Project } from '../project/project.ts';
import { Events, type HostEvent } from '../runtime/events.ts';
import type { Plugin } from '../runtime/plugin.ts';
import { PluginRun } from '../runtime/run.ts';
import type { Database } from '../store/database.ts';
import {
  type ClaimFilter,
  claimableJobs,
  claimJob,
  endJob,
  loadExpiredJobs,
  loadJob,
  loadJobContent,
  releaseJob,
} from '../store/jobs.ts';
import { loadNode } from '../store/scans.ts';
import type { ExecutionRow, JobRow } from '../store/tables.ts';
import { sha256 } from '../text/hash.ts';
import type { JobResult } from './perform.ts';
import { faultOfReport, keepWithNode } from './report.ts';
import { isSealed } from './seal.ts';
import { submitJob } from './submit.ts';
import { type JobExtension, jobExtensions, taskOf } from './task.ts';

interface Claim {
  job: JobRow;
  /** Undefined for a job that has lost its prompt. */
  content: string | undefined;
}

export class Queue {
  readonly project: Project;
  readonly db: Database;
  readonly run: PluginRun;
  readonly events: Events;
  readonly #plugins: Plugin[];
  /** Unsealed jobs, so that a drain does not check them again before each claim. */
  readonly #passedOver = new Set<string>();

  /** `mode` is `ext` when an agent outside sm does the work. */
  static async open(
    project: Project,
    options: { mode?: string; listener?: (event: HostEvent) => void } = {},
  ): Promise<Queue> {
    return new Queue(project, await project.storage.database(), await project.plugins(), options);
  }

  private constructor(
    project: Project,
    db: Database,
    plugins: Plugin[],
    options: { mode?: string; listener?: (event: HostEvent) => void },
  ) {
    this.project = project;
    this.db = db;
    this.#plugins = plugins;
    this.run = new PluginRun(project);
    this.events = new Events(plugins, this.run, {
      ...options,
      enqueue: async (hook, event) => {
        const cause = event.jobId ? loadJob(db, event.jobId) : undefined;
        // A hook's job that set off hooks' jobs would never let the queue empty.
        if (cause && taskOf(cause).kind === 'hook') return;
        // Reaping or cancelling a stranger's job must not put their words into one of the user's.
        if (cause && !isSealed(project, db, cause)) return;
        await submitJob(project, hook, [], { event });
      },
    });
  }

  job(id: string): JobRow {
    const job = loadJob(this.db, id);
    if (!job) throw notFound(`There is no job ${id}.`, '`sm job list` shows them.');
    return job;
  }

  extensionOf(job: JobRow): JobExtension | undefined {
    return jobExtensions(this.#plugins).find(({ id }) => id === job.actionId);
  }

  /** Fails the running jobs whose time is up, and returns their ids. */
  async reap(): Promise<string[]> {
    const reaped: string[] = [];
    for (const job of this.db.isReadOnly ? [] : loadExpiredJobs(this.db)) {
      if (
        await this.end(job, {
          reason: 'abandoned',
          message: `nothing was recorded within its TTL of ${job.ttlSeconds} s`,
        })
      )
        reaped.push(job.id);
    }
    return reaped;
  }

  /** The queued jobs that the user has neither submitted here nor confirmed. */
  unconfirmed(filter: ClaimFilter = {}): JobRow[] {
    return this.db.snapshot(() => [...claimableJobs(this.db, filter).filter((job) => this.isUnconfirmed(job))]);
  }

  isUnconfirmed(job: JobRow): boolean {
    return job.status === 'queued' && !isSealed(this.project, this.db, job);
  }

  /** Takes the next sealed job. One that has lost its prompt is failed here. */
  async claim(filter: ClaimFilter, runner: 'cli' | 'skill'): Promise<Claim | undefined> {
    const claim = this.db.transaction(() => this.#claimSealed(filter, runner));
    if (!claim) return undefined;
    this.run.time = this.project.timeForRun();
    const { job, content } = claim;
    const { actionId, actionVersion, nodeId, ttlSeconds, priority } = job;
    await this.events.emit('job.claimed', { actionId, actionVersion, nodeId, ttlSeconds, priority }, job.id);
    if (content === undefined)
      await this.end(job, { reason: 'job-file-missing', message: 'its content is missing from the database' });
    return claim;
  }

  #claimSealed(filter: ClaimFilter, runner: 'cli' | 'skill'): Claim | undefined {
    for (const candidate of claimableJobs(this.db, filter)) {
      if (this.#passedOver.has(candidate.id)) continue;
      const job = this.isUnconfirmed(candidate) ? undefined : claimJob(this.db, candidate.id, runner);
      if (job) {
        // A cloned database defines its own tables, so what counts is the row and the prompt that the claim gave back.
        const content = loadJobContent(this.db, job.contentHash);
        if (isSealed(this.project, this.db, job, content)) return { job, content };
        this.release(job);
      }
      this.#passedOver.add(candidate.id);
    }
    return undefined;
  }

  /** Puts a claimed job back in its place, with nothing in the history. */
  release(job: JobRow): void {
    releaseJob(this.db, job.id);
  }

  /** The job, if the caller may record its result. */
  authenticate(id: string, nonce: string | undefined): JobRow {
    const job = this.job(id);
    if (!timingSafeEqual(Buffer.from(sha256(nonce ?? '')), Buffer.from(sha256(job.nonce)))) {
      throw new SmError('nonce-mismatch', `That is not the nonce of ${id}.`, {
        fix: 'Pass the one that `sm job claim --json` gave.',
        exitCode: EXIT.nonce,
      });
    }
    if (job.status !== 'running') throw notRunning(job);
    return job;
  }

  /** Ends a job with what its runner produced. A report that does not match its schema fails it. */
  async settle(job: JobRow, result: JobResult): Promise<ExecutionRow | undefined> {
    const extension = this.extensionOf(job);
    if (!('report' in result)) return this.end(job, result, { isCallback: true });
    if (!extension)
      throw notFound(`${job.actionId} is not enabled, so its report cannot be checked.`, 'See `sm plugins doctor`.');
    const { report, ...usage } = result;
    const fault = await faultOfReport(report, extension, this.run);
    return this.end(job, fault ? { ...usage, reason: 'report-invalid', message: fault } : result, { isCallback: true });
  }

  async cancel(job: JobRow): Promise<boolean> {
    return (await this.end(job, { reason: 'user-cancelled', message: 'it was cancelled' })) !== undefined;
  }

  /** Undefined if someone else has ended the job first. */
  async end(job: JobRow, result: JobResult, { isCallback = false } = {}): Promise<ExecutionRow | undefined> {
    const execution = this.db.transaction(() => {
      const written = endJob(this.db, job, toExecution(job, result));
      if (written && 'report' in result) keepWithNode(this.db, taskOf(job), written, result.report);
      return written;
    });
    if (execution) await this.#announce(job, execution, isCallback);
    return execution;
  }

  async #announce(job: JobRow, execution: ExecutionRow, isCallback: boolean): Promise<void> {
    const {
      id: executionId,
      model,
      durationMs,
      tokensIn,
      tokensOut,
      failureReason: reason,
      error: message,
      exitCode,
      nodeId,
    } = execution;
    const { actionId } = job;
    const emit = (type: string, data: Record<string, unknown>) => this.events.emit(type, data, job.id);
    if (isCallback)
      await emit('job.callback.received', { status: reason ? 'failed' : 'completed', model, executionId });
    if (reason) return emit('job.failed', { reason, message, exitCode, durationMs, actionId, nodeId });
    if (taskOf(job).kind === 'action') {
      const node = loadNode(this.db, nodeId);
      const data = {
        actionId,
        node: node ? { path: node.path, kind: node.kind } : null,
        jobResult: { tokensIn, tokensOut },
      };
      await this.events.tellHooks('action.completed', data, job.id);
    }
    await emit('job.completed', { durationMs, tokensIn, tokensOut, model, executionId, actionId, nodeId });
  }
}

export function notRunning({ id, status, failureReason }: JobRow): SmError {
  return notFound(`${id} is not running: it is ${status}${failureReason ? ` (${failureReason})` : ''}.`);
}

function toExecution(job: JobRow, result: JobResult): Omit<ExecutionRow, 'id'> {
  const finishedAt = Date.now();
  const startedAt = job.claimedAt ?? finishedAt;
  const failure = 'reason' in result ? result : undefined;
  return {
    extensionId: job.actionId,
    extensionVersion: job.actionVersion,
    nodeId: job.nodeId,
    contentHash: job.contentHash,
    bodyHash: result.bodyHash ?? taskOf(job).bodyHash ?? null,
    status: !failure ? 'completed' : failure.reason === 'user-cancelled' ? 'cancelled' : 'failed',
    failureReason: failure?.reason ?? null,
    error: failure?.message ?? null,
    exitCode: result.exitCode ?? null,
    runner: job.runner,
    model: result.model ?? null,
    startedAt,
    finishedAt,
    durationMs: result.durationMs ?? Math.max(0, finishedAt - startedAt),
    tokensIn: result.tokensIn ?? null,
    tokensOut: result.tokensOut ?? null,
    reportJson: 'report' in result ? JSON.stringify(result.report ?? null) : null,
    jobId: job.id,
  };
}
