import { SmError } from '../../../errors.ts';
import { lastingKey, sealedTask } from '../../../jobs/seal.ts';
import { taskOf } from '../../../jobs/task.ts';
import { loadJobContent, replaceTask } from '../../../store/jobs.ts';
import type { JobRow } from '../../../store/tables.ts';
import { plural } from '../../print/issues.ts';
import { styled, type Terminal } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';
import { openQueue } from './open-queue.ts';
import { printablePrompt } from './printable-prompt.ts';

export interface ConfirmFlags {
  all?: boolean;
  yes?: boolean;
}

export async function confirm(session: Session, id: string | undefined, { all, yes }: ConfirmFlags): Promise<void> {
  if ((id === undefined) !== Boolean(all)) throw new SmError('usage', 'Name one job to confirm, or pass --all.');
  const queue = await openQueue(session);
  const { db, project } = queue;
  const named = id === undefined ? undefined : queue.job(id);
  if (named && named.status !== 'queued')
    throw new SmError('job-not-queued', `${id} is not queued: it is ${named.status}.`);
  // Read once: the seal is for what was shown, whatever happens to the database while the user thinks.
  const shown = queue
    .unconfirmed({ ids: named && [named.id] })
    .map((job) => ({ job, content: loadJobContent(db, job.contentHash) }));
  if (shown.length === 0)
    return session.print({ confirmed: [] }, () => session.out.line('There is nothing to confirm.'));

  for (const { job, content } of shown) describe(session.out, job, content, named !== undefined);
  session.out.tell(
    'Whoever queued a job chose its prompt and arguments, whatever its action is called.',
    named ? '' : ' `sm job preview <id>` prints a prompt.',
  );
  await session.confirm(`Let ${plural(shown.length, 'job')} run?`, yes);
  const key = lastingKey(project);
  const confirmed = db.transaction(() =>
    shown.flatMap(({ job, content }) => (replaceTask(db, job, sealedTask(project, key, job, content)) ? job.id : [])),
  );
  session.print({ confirmed }, () =>
    session.out.line(`Confirmed ${plural(confirmed.length, 'job')}. \`sm job run --all\` runs the queue.`),
  );
}

function describe(out: Terminal, job: JobRow, content: string | undefined, withPrompt: boolean): void {
  const { inSandbox, needsRunner, args, event } = taskOf(job);
  const work = inSandbox
    ? `runs the plugin's code${needsRunner ? ', which may call your model' : ''}`
    : `sends ${plural(content?.length ?? 0, 'character')} to your model`;
  out.tell(styled('bold', job.id), `  ${job.actionId}  ${job.nodeId}`);
  out.tell(`  ${work}, for up to ${job.ttlSeconds} s`);
  if (args) out.tell(`  arguments: ${JSON.stringify(args)}`);
  if (event) out.tell(`  event: ${JSON.stringify(event)}`);
  if (withPrompt) for (const line of printablePrompt(content ?? '').split('\n')) out.tell(styled('dim', '  | '), line);
}
