// Running jobs for any verb, and saying how they went.
import { EXIT, type SmError } from '../../errors.ts';
import { type DrainOptions, drain } from '../../jobs/drain.ts';
import { Queue } from '../../jobs/queue.ts';
import { noRunner } from '../../jobs/runner.ts';
import { outageError } from '../../jobs/runner-outage.ts';
import type { Project } from '../../project/project.ts';
import type { HostEvent } from '../../runtime/events.ts';
import type { ExecutionRow } from '../../store/tables.ts';
import { printError } from '../print/error.ts';
import { plural } from '../print/issues.ts';
import { styled, type Text } from '../print/terminal.ts';
import { formatDuration, type Session } from './session.ts';
import { unconfirmedJobs, warnOfUnconfirmed } from './unconfirmed-jobs.ts';

export interface JobsRun {
  executions: ExecutionRow[];
  /** 1 if a job failed, and 2 if some are waiting for a runner, or none ran for want of confirmation. */
  exitCode: number;
}

/** With `ownsStdout`, the events are the verb's result. Otherwise they are progress, on stderr. */
export async function runJobs(
  session: Session,
  project: Project,
  options: DrainOptions,
  { ownsStdout = false } = {},
): Promise<JobsRun> {
  const { out } = session;
  const listener = (event: HostEvent) => {
    const line = describeEvent(event);
    if (ownsStdout && session.json) out.json(event, { oneLine: true });
    else if (line && ownsStdout) out.line(...line);
    else if (line) out.status(...line);
  };
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
  const { executions, waitingForRunner, outage, unconfirmed } = await drain(await Queue.open(project, { listener }), {
    ...options,
    signal: stop.signal,
  });
  const stopped = (error: SmError) => ({ executions, exitCode: printError(out, error).exitCode });
  const isIdle = executions.length === 0 && waitingForRunner === 0 && !outage;
  if (isIdle && unconfirmed > 0) return stopped(unconfirmedJobs(unconfirmed));
  warnOfUnconfirmed(out, unconfirmed);
  if (outage) return stopped(outageError(outage, waitingForRunner));
  if (waitingForRunner > 0) return stopped(noRunner(project, waitingForRunner));
  return { executions, exitCode: executions.every(({ status }) => status === 'completed') ? EXIT.ok : EXIT.issues };
}

export function describeEvent({ type, jobId, data }: HostEvent): Text[] | undefined {
  const subject = ` ${jobId}  ${data.actionId}  ${data.nodeId}`;
  if (type === 'job.completed')
    return [styled('green', 'completed'), subject, styled('dim', `  ${formatDuration(Number(data.durationMs))}`)];
  if (type === 'job.failed') return [styled('red', 'failed   '), subject, `  ${data.reason}: ${data.message}`];
  if (type === 'job.skipped' && data.reason === 'queue-empty') return ['The queue is empty.'];
  if (type !== 'run.summary' || Number(data.jobsAttempted) < 2) return undefined;
  return [
    styled(
      'bold',
      `${plural(Number(data.jobsAttempted), 'job')}: ${data.jobsCompleted} completed, ${data.jobsFailed} failed`,
    ),
  ];
}
