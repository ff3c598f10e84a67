import { sql } from 'kysely';
import { newId } from '../text/ids.ts';
import { type Database, query } from './database.ts';
import type { ExecutionRow, JobRow } from './tables.ts';

export interface JobFilter {
  statuses?: JobRow['status'][] | undefined;
  actionId?: string | undefined;
  nodeId?: string | undefined;
}

export interface ClaimFilter {
  actionId?: string | undefined;
  ids?: string[] | undefined;
  /** Leave the jobs that need a model. */
  withoutRunner?: boolean | undefined;
  /** Leave extractors, rules and hooks, which only the sandbox can run. */
  actionsOnly?: boolean | undefined;
}

/** Matches a qualified id, or a short one in any plugin. */
export function isNamed(column: 'action_id' | 'extension_id', id: string) {
  return sql<boolean>`${id} in (${sql.raw(column)}, substr(${sql.raw(column)}, instr(${sql.raw(column)}, '/') + 1))`;
}

export function findActiveDuplicate(
  db: Database,
  { actionId, nodeId, contentHash }: Pick<JobRow, 'actionId' | 'nodeId' | 'contentHash'>,
): JobRow | undefined {
  const same = query
    .selectFrom('stateJobs')
    .selectAll()
    .where((row) => row.and({ actionId, nodeId, contentHash }));
  return db.get(same.where('status', 'in', ['queued', 'running']));
}

/** Call it inside a transaction. */
export function insertJob(db: Database, fields: Omit<JobRow, 'id'>, content: string): JobRow {
  const { contentHash, createdAt } = fields;
  db.run(
    query
      .insertInto('stateJobContents')
      .values({ contentHash, content, createdAt })
      .onConflict((conflict) => conflict.doNothing()),
  );
  return insertWithNewId(db, 'stateJobs', 'd', fields);
}

function insertWithNewId<Row extends object>(
  db: Database,
  table: 'stateJobs' | 'stateExecutions',
  prefix: string,
  fields: Row,
): Row & { id: string } {
  for (;;) {
    const row = { id: newId(prefix), ...fields };
    if (
      db.run(
        query
          .insertInto(table)
          .values(row as never)
          .onConflict((conflict) => conflict.doNothing()),
      ) > 0
    )
      return row;
  }
}

function claimable({ actionId, ids, withoutRunner, actionsOnly }: ClaimFilter) {
  let select = query.selectFrom('stateJobs').select('id').where('status', '=', 'queued');
  if (actionId !== undefined) select = select.where(isNamed('action_id', actionId));
  if (ids) select = select.where('id', 'in', sql<string>`(select value from json_each(${JSON.stringify(ids)}))`);
  if (withoutRunner) select = select.where(sql`task_json ->> 'needsRunner'`, '=', 0);
  if (actionsOnly) select = select.where(sql`task_json ->> 'kind'`, '=', 'action');
  return select;
}

/** One statement, so that two processes can never take the same job. */
export function claimJob(db: Database, filter: ClaimFilter, runner: 'cli' | 'skill'): JobRow | undefined {
  const now = Date.now();
  const next = claimable(filter).orderBy('priority', 'desc').orderBy('createdAt').orderBy(sql`rowid`).limit(1);
  const runnerName =
    runner === 'skill' ? runner : sql<JobRow['runner']>`iif(task_json ->> 'inSandbox', 'in-process', 'cli')`;
  const claim = {
    status: 'running',
    runner: runnerName,
    claimedAt: now,
    expiresAt: sql<number>`${now} + ttl_seconds * 1000`,
  } as const;
  return db.get(
    query.updateTable('stateJobs').set(claim).where('id', '=', next).where('status', '=', 'queued').returningAll(),
  );
}

export function countClaimable(db: Database, filter: ClaimFilter): number {
  return db.all(claimable(filter)).length;
}

/** Ends a job and writes its history, unless it has ended already. Call it inside a transaction. */
export function endJob(db: Database, job: JobRow, execution: Omit<ExecutionRow, 'id'>): ExecutionRow | undefined {
  const { failureReason, finishedAt } = execution;
  const ending = {
    status: execution.status === 'completed' ? 'completed' : 'failed',
    failureReason,
    finishedAt,
  } as const;
  const ended = db.get(
    query
      .updateTable('stateJobs')
      .set(ending)
      .where('id', '=', job.id)
      .where('status', 'in', ['queued', 'running'])
      .returning('nodeId'),
  );
  // The node may have been renamed while the job ran.
  return ended && insertWithNewId(db, 'stateExecutions', 'e', { ...execution, nodeId: ended.nodeId });
}

export function loadJob(db: Database, id: string): JobRow | undefined {
  return db.get(query.selectFrom('stateJobs').selectAll().where('id', '=', id));
}

export function loadJobs(db: Database, { statuses, actionId, nodeId }: JobFilter = {}): JobRow[] {
  let select = query.selectFrom('stateJobs').selectAll().orderBy('createdAt').orderBy(sql`rowid`);
  if (statuses) select = select.where('status', 'in', statuses);
  if (actionId !== undefined) select = select.where(isNamed('action_id', actionId));
  return db.all(nodeId === undefined ? select : select.where('nodeId', '=', nodeId));
}

export function loadExpiredJobs(db: Database): JobRow[] {
  return db.all(
    query.selectFrom('stateJobs').selectAll().where('status', '=', 'running').where('expiresAt', '<', Date.now()),
  );
}

export function loadJobContent(db: Database, contentHash: string): string | undefined {
  return db.get(query.selectFrom('stateJobContents').select('content').where('contentHash', '=', contentHash))?.content;
}

const usedContents = () => query.selectFrom('stateJobs').select('contentHash');

/** `cutoffs` are times; a status without one is kept for ever. History is never pruned. */
export function pruneJobs(
  db: Database,
  cutoffs: Record<'completed' | 'failed', number | undefined>,
): Record<'completed' | 'failed' | 'contents', number> {
  const prune = (status: 'completed' | 'failed') =>
    db.run(
      query
        .deleteFrom('stateJobs')
        .where('status', '=', status)
        .where('finishedAt', '<', cutoffs[status] ?? 0),
    );
  return db.transaction(() => ({
    completed: prune('completed'),
    failed: prune('failed'),
    contents: db.run(query.deleteFrom('stateJobContents').where('contentHash', 'not in', usedContents())),
  }));
}

export function countContentFaults(db: Database): { missing: number; unused: number } {
  const stored = query.selectFrom('stateJobContents').select('contentHash');
  return {
    missing: db.all(usedContents().where('contentHash', 'not in', stored)).length,
    unused: db.all(stored.where('contentHash', 'not in', usedContents())).length,
  };
}
