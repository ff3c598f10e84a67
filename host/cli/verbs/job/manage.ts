import { notFound, SmError } from '../../../errors.ts';
import { defuse } from '../../../jobs/defuse.ts';
import type { Queue } from '../../../jobs/queue.ts';
import { publicJob } from '../../../jobs/task.ts';
import { toNodePath } from '../../../project/query/stored.ts';
import { loadExecutions } from '../../../store/executions.ts';
import { loadJobContent, loadJobs, pruneJobs } from '../../../store/jobs.ts';
import type { JobRow } from '../../../store/tables.ts';
import { formatTime, plural } from '../../print/issues.ts';
import { heading, printFields } from '../../print/node.ts';
import { styled, type Text } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';
import { openQueue } from './open-queue.ts';
import { printablePrompt } from './printable-prompt.ts';

export const JOB_STATUSES = ['queued', 'running', 'completed', 'failed'] as const;

export function outcomeText({ status, failureReason }: { status: string; failureReason: string | null }): Text {
  return styled(
    failureReason ? 'red' : status === 'completed' ? 'green' : 'yellow',
    failureReason ? `${status} (${failureReason})` : status,
  );
}

function statusText(queue: Queue, job: JobRow): Text {
  return queue.isUnconfirmed(job) ? styled('magenta', 'queued (unconfirmed)') : outcomeText(job);
}

export async function list(
  session: Session,
  flags: { status?: JobRow['status'][]; action?: string; node?: string },
): Promise<void> {
  const queue = await openQueue(session);
  const { db, project } = queue;
  const jobs = loadJobs(db, {
    statuses: flags.status,
    actionId: flags.action,
    nodeId: flags.node && toNodePath(project, flags.node),
  });
  session.print(
    jobs.map((job) => publicJob(job)),
    () =>
      jobs.length > 0
        ? session.out.table(jobs.map((job) => [job.id, statusText(queue, job), job.actionId, job.nodeId]))
        : session.out.line('No jobs match.'),
  );
}

export async function show(session: Session, id: string, { report: onlyReport }: { report?: boolean }): Promise<void> {
  const { out } = session;
  const queue = await openQueue(session);
  const job = queue.job(id);
  const [execution] = loadExecutions(queue.db, { jobId: id });
  const report = JSON.parse(execution?.reportJson ?? 'null');
  if (onlyReport && !report) throw notFound(`${id} has no report: it is ${job.status}.`);
  if (onlyReport || session.json) return out.json(onlyReport ? report : publicJob(job));
  out.line(styled('bold', id), '  ', statusText(queue, job));
  const remaining = job.status === 'running' ? `, ${Math.ceil(((job.expiresAt ?? 0) - Date.now()) / 1000)} s left` : '';
  const facts = {
    action: `${job.actionId} ${job.actionVersion}`,
    node: job.nodeId,
    priority: job.priority,
    ttl: `${job.ttlSeconds} s${remaining}`,
    created: formatTime(job.createdAt),
    claimed: job.claimedAt && `${formatTime(job.claimedAt)} by ${job.runner}`,
    finished: job.finishedAt && formatTime(job.finishedAt),
    content: job.contentHash,
    model: execution?.model,
    error: execution?.error,
    waits: queue.isUnconfirmed(job) && `for \`sm job confirm ${id}\`, as it was not submitted here`,
  };
  printFields(out, Object.fromEntries(Object.entries(facts).filter(([, value]) => value)));
  if (report) heading(out, 'Report');
  printFields(out, report ?? {});
}

export async function preview(session: Session, id: string): Promise<void> {
  const queue = await openQueue(session);
  const content = loadJobContent(queue.db, queue.job(id).contentHash);
  if (content === undefined) throw notFound(`The content of ${id} is missing from the database.`, 'Run `sm doctor`.');
  session.print({ id, content: defuse(content) }, () => session.out.text(printablePrompt(content)));
}

export async function status(session: Session, id: string | undefined): Promise<void> {
  const queue = await openQueue(session);
  if (id !== undefined) {
    const job = queue.job(id);
    return session.print({ id, status: job.status, failureReason: job.failureReason }, () =>
      session.out.line(outcomeText(job)),
    );
  }
  const byStatus = Map.groupBy(loadJobs(queue.db), (job) => job.status);
  const counts = JOB_STATUSES.map((name): [string, number] => [name, byStatus.get(name)?.length ?? 0]);
  session.print(Object.fromEntries(counts), () => session.out.table(counts));
}

export async function cancel(session: Session, id: string | undefined, all: boolean | undefined): Promise<void> {
  if ((id === undefined) !== Boolean(all)) throw new SmError('usage', 'Name one job to cancel, or pass --all.');
  const queue = await openQueue(session);
  const cancelled: string[] = [];
  for (const job of id === undefined ? loadJobs(queue.db, { statuses: ['queued', 'running'] }) : [queue.job(id)]) {
    if (await queue.cancel(job)) cancelled.push(job.id);
  }
  await queue.run.save();
  if (id !== undefined && cancelled.length === 0)
    throw new SmError('job-ended', `${id} is already terminal: it has ${queue.job(id).status}.`);
  session.print({ cancelled }, () => session.out.line(`Cancelled ${plural(cancelled.length, 'job')}.`));
}

export async function prune(session: Session): Promise<void> {
  const { db, project } = await openQueue(session);
  const { completed, failed } = project.config.settings.jobs.retention;
  const cutoff = (seconds: number | null) => (seconds === null ? undefined : Date.now() - seconds * 1000);
  const pruned = pruneJobs(db, { completed: cutoff(completed), failed: cutoff(failed) });
  session.print(pruned, () =>
    session.out.line(
      `Pruned ${pruned.completed} completed and ${pruned.failed} failed jobs, and ${plural(pruned.contents, 'prompt')}.`,
    ),
  );
}
