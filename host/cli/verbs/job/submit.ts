import type { Node } from '../../../../spec/index.ts';
import { EXIT, SmError } from '../../../errors.ts';
import { type Submission, type SubmitOptions, submitJob } from '../../../jobs/submit.ts';
import { findJobExtension, type JobExtension, publicJob, unmetPrecondition } from '../../../jobs/task.ts';
import type { Project } from '../../../project/project.ts';
import { scannedDatabase, storedNode } from '../../../project/query/stored.ts';
import { loadJob } from '../../../store/jobs.ts';
import { loadNodes } from '../../../store/scans.ts';
import { plural } from '../../print/issues.ts';
import { runJobs } from '../../shared/run-jobs.ts';
import type { Session } from '../../shared/session.ts';
import { openQueue } from './open-queue.ts';

export interface SubmitFlags extends Omit<SubmitOptions, 'event'> {
  node?: string;
  all?: boolean;
  run?: boolean;
}

export async function submit(session: Session, name: string, flags: SubmitFlags): Promise<number> {
  const { project, db } = await openQueue(session);
  const extension = findJobExtension(await project.plugins(), name);
  const submissions: Submission[] = [];
  for (const nodes of await targetsOf(project, extension, flags))
    submissions.push(await submitJob(project, extension, nodes, flags));
  const ids = submissions.flatMap(({ job, isDuplicate }) => (isDuplicate ? [] : job.id));
  const [duplicate] = submissions.filter(({ isDuplicate }) => isDuplicate);
  if (duplicate && ids.length === 0) {
    const what = flags.all ? `All ${submissions.length} jobs are` : `The same job, ${duplicate.job.id}, is`;
    throw new SmError('duplicate-job', `${what} already queued or running.`, {
      fix: 'Run `sm job run`, or pass --force.',
      exitCode: EXIT.duplicate,
    });
  }
  if (!session.json) for (const id of ids) session.out.line(id);
  if (flags.all)
    session.out.status(
      `Queued ${plural(ids.length, 'job')}${duplicate ? `; ${submissions.length - ids.length} were there already` : ''}.`,
    );
  const exitCode =
    flags.run && ids.length > 0 ? (await runJobs(session, project, { filter: { ids } })).exitCode : EXIT.ok;
  const jobs = ids.flatMap((id) => loadJob(db, id) ?? []).map((job) => publicJob(job, { withNonce: true }));
  if (session.json) session.out.json(flags.all ? jobs : jobs[0]);
  return exitCode;
}

/** The nodes of each job to submit. */
async function targetsOf(project: Project, extension: JobExtension, { node, all }: SubmitFlags): Promise<Node[][]> {
  const { id, metadata, methods } = extension;
  const db = await scannedDatabase(project);
  if (metadata.kind === 'hook') throw new SmError('usage', `${id} is a hook: its events queue it.`);
  if (metadata.kind === 'rule') return [[]];
  if (all) {
    const nodes = loadNodes(db).filter((candidate) => unmetPrecondition(extension, candidate) === undefined);
    // `run` takes one node, so only a plain prompt can take a batch.
    const isBatch = metadata.kind === 'action' && metadata.fanOutPolicy === 'batch' && !methods.includes('run');
    return isBatch && nodes.length > 0 ? [nodes] : nodes.map((one) => [one]);
  }
  if (node === undefined) throw new SmError('usage', 'Name a node with -n <path>, or pass --all.');
  const target = await storedNode(project, node);
  const unmet = unmetPrecondition(extension, target);
  if (unmet)
    throw new SmError('precondition-failed', `${id} does not take the ${target.kind} ${target.path}: ${unmet}.`);
  return [[target]];
}
