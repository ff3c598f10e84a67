// Jobs, restores and other scans run in processes of their own, so the server learns of them from the database.
import { causeOf } from '../errors.ts';
import type { Project } from '../project/project.ts';
import type { HostEvent } from '../runtime/events.ts';
import type { Database } from '../store/database.ts';
import { lastExecutionPosition, loadExecutionsAfter } from '../store/executions.ts';
import { loadJob, loadJobs } from '../store/jobs.ts';
import { scanStamp } from '../store/scans.ts';
import type { ExecutionRow, JobRow } from '../store/tables.ts';
import { newId } from '../text/ids.ts';

const LOOK_EVERY_MS = 250;

interface Seen {
  db: Database | undefined;
  /** Changes when another connection commits. */
  dataVersion: unknown;
  identity: string;
  scan: string;
  lastExecution: number;
  running: JobRow[];
}

type Tell = (type: string, data: HostEvent['data'], jobId?: string | null) => void;

/** Returns a function that stops it. */
export async function sendOutsideChanges(project: Project, send: (event: HostEvent) => void): Promise<() => void> {
  const runId = newId('r-serve');
  const tell: Tell = (type, data, jobId = null) => send({ type, timestamp: Date.now(), runId, jobId, data });
  let seen = look(project, await project.storage.existingDatabase());
  const compare = (db: Database | undefined) => {
    const now = look(project, db);
    const isReplaced = now.identity !== seen.identity;
    const isByOthers = db !== seen.db || now.dataVersion !== seen.dataVersion;
    if (isReplaced || (isByOthers && now.scan !== seen.scan)) tell('database.changed', {});
    // A restored history is no news.
    if (db && !isReplaced) tellOfJobs(db, seen, now, tell);
    seen = now;
  };
  const timer = setInterval(() => {
    project.storage
      .existingDatabase()
      .then((db) => (db ? db.snapshot(() => compare(db)) : compare(db)))
      .catch((error: unknown) => project.report('debug', `The database cannot be followed: ${causeOf(error)}`));
  }, LOOK_EVERY_MS);
  return () => clearInterval(timer);
}

function look({ storage }: Project, db: Database | undefined): Seen {
  return {
    db,
    dataVersion: db?.dataVersion,
    identity: storage.identity(),
    scan: db ? scanStamp(db) : '',
    lastExecution: db ? lastExecutionPosition(db) : 0,
    running: db ? loadJobs(db, { statuses: ['running'] }) : [],
  };
}

function tellOfJobs(db: Database, before: Seen, now: Seen, tell: Tell): void {
  const tellOfClaim = (job: JobRow | undefined) => {
    if (!job?.claimedAt || before.running.some(({ id, claimedAt }) => id === job.id && claimedAt === job.claimedAt))
      return;
    const { actionId, actionVersion, nodeId, ttlSeconds, priority } = job;
    tell('job.claimed', { actionId, actionVersion, nodeId, ttlSeconds, priority }, job.id);
  };
  for (const execution of loadExecutionsAfter(db, before.lastExecution)) {
    if (!execution.jobId) continue;
    // A quick job comes and goes between two looks.
    tellOfClaim(loadJob(db, execution.jobId));
    tell(execution.failureReason ? 'job.failed' : 'job.completed', outlineOf(execution), execution.jobId);
  }
  for (const job of now.running) tellOfClaim(job);
}

/** Without a failure's message: it quotes the runner, which may print a key, and the server has no login. */
function outlineOf(execution: ExecutionRow): HostEvent['data'] {
  const { id, extensionId, nodeId, durationMs, failureReason, exitCode, tokensIn, tokensOut, model } = execution;
  const outcome = failureReason ? { reason: failureReason, exitCode } : { tokensIn, tokensOut, model };
  return { ...outcome, durationMs, executionId: id, actionId: extensionId, nodeId };
}
