import { Queue } from '../../../jobs/queue.ts';
import { scannedDatabase } from '../../../project/query/stored.ts';
import type { Session } from '../../shared/session.ts';

/** Reaps first, so that no verb shows or accepts a job as running past its TTL. */
export async function openQueue(session: Session, options?: Parameters<typeof Queue.open>[1]): Promise<Queue> {
  const project = session.open();
  if (!project.storage.exists()) await scannedDatabase(project);
  const queue = await Queue.open(project, options);
  await queue.reap();
  await queue.run.save();
  return queue;
}
