import { sql } from 'kysely';
import { type Database, query } from './database.ts';
import { isNamed } from './jobs.ts';
import type { ExecutionRow } from './tables.ts';

export interface ExecutionFilter {
  nodeId?: string | undefined;
  actionId?: string | undefined;
  jobId?: string | undefined;
  statuses?: ExecutionRow['status'][] | undefined;
  since?: number | undefined;
  /** Exclusive. */
  until?: number | undefined;
}

/** Newest first. */
export function loadExecutions(
  db: Database,
  { nodeId, actionId, jobId, statuses, since, until }: ExecutionFilter = {},
): ExecutionRow[] {
  let select = query
    .selectFrom('stateExecutions')
    .selectAll()
    .orderBy('finishedAt', 'desc')
    .orderBy(sql`rowid`, 'desc');
  if (nodeId !== undefined) select = select.where('nodeId', '=', nodeId);
  if (actionId !== undefined) select = select.where(isNamed('extension_id', actionId));
  if (jobId !== undefined) select = select.where('jobId', '=', jobId);
  if (statuses) select = select.where('status', 'in', statuses);
  if (since !== undefined) select = select.where('startedAt', '>=', since);
  return db.all(until === undefined ? select : select.where('startedAt', '<', until));
}

export function lastExecutionPosition(db: Database): number {
  return db.get(query.selectFrom('stateExecutions').select(sql<number | null>`max(rowid)`.as('last')))?.last ?? 0;
}

/** In the order in which they were written. */
export function loadExecutionsAfter(db: Database, position: number): ExecutionRow[] {
  const rowid = sql<number>`rowid`;
  return db.all(query.selectFrom('stateExecutions').selectAll().where(rowid, '>', position).orderBy(rowid));
}
