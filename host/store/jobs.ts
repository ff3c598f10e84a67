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

export function loadActiveDuplicates(
  db: Database,
  { actionId, nodeId, contentHash }: Pick<JobRow, 'actionId' | 'nodeId' | 'contentHash'>,
): JobRow[] {
  const same = query
    .selectFrom('stateJobs')
    .selectAll()
    .where((row) => row.and({ actionId, nodeId, contentHash }));
  return db.all(same.where('status', 'in', ['queued', 'running']));
}

/** Call it inside a transaction. */
export function insertJob(db: Database, fields: Omit<JobRow, 'id'>, content: string): JobRow {
  const { contentHash, createdAt } = fields;
  // The hash can be foretold, so what a cloned database keeps under it is never reused.
  db.run(query.deleteFrom('stateJobContents').where('contentHash', '=', contentHash));
  db.run(query.insertInto('stateJobContents').values({ contentHash, content, createdAt }));
  return insertWithNewId(db, 'stateJobs', 'd', fields);
}

/** False if the job has left the queue, or has another task by now. */
export function replaceTask(db: Database, { id, taskJson: before }: JobRow, taskJson: string): boolean {
  const update = query.updateTable('stateJobs').set({ taskJson });
  return db.run(update.where((row) => row.and({ id, status: 'queued', taskJson: before }))) > 0;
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

/** One cloned row that is not JSON must not fail the query for all. */
const taskField = (name: string) => sql`iif(json_valid(task_json), task_json ->> ${name}, null)`;

function claimable({ actionId, ids, withoutRunner, actionsOnly }: ClaimFilter) {
  let select = query.selectFrom('stateJobs').where('status', '=', 'queued');
  if (actionId !== undefined) select = select.where(isNamed('action_id', actionId));
  if (ids) select = select.where('id', 'in', sql<string>`(select value from json_each(${JSON.stringify(ids)}))`);
  if (withoutRunner) select = select.where(taskField('needsRunner'), '=', 0);
  if (actionsOnly) select = select.where(taskField('kind'), '=', 'action');
  return select;
}

/** In the order in which they are due. It reads in growing pages, because the first job is nearly always the one taken. */
export function* claimableJobs(db: Database, filter: ClaimFilter): Generator<JobRow> {
  const due = claimable(filter).selectAll().orderBy('priority', 'desc').orderBy('createdAt').orderBy(sql`rowid`);
  for (let offset = 0, size = 1; ; offset += size, size *= 8) {
    const page = db.all(due.limit(size).offset(offset));
    yield* page;
    if (page.length < size) return;
  }
}

/** One statement, so that two processes can never take the same job. */
export function claimJob(db: Database, id: string, runner: 'cli' | 'skill'): JobRow | undefined {
  const now = Date.now();
  const runnerName =
    runner === 'skill' ? runner : sql<JobRow['runner']>`iif(${taskField('inSandbox')}, 'in-process', 'cli')`;
  const claim = {
    status: 'running',
    runner: runnerName,
    claimedAt: now,
    expiresAt: sql<number>`${now} + ttl_seconds * 1000`,
  } as const;
  return db.get(
    query.updateTable('stateJobs').set(claim).where('id', '=', id).where('status', '=', 'queued').returningAll(),
  );
}

/** Undoes a claim, unless the job has ended since. */
export function releaseJob(db: Database, id: string): void {
  const unclaimed = { status: 'queued', runner: null, claimedAt: null, expiresAt: null } as const;
  db.run(query.updateTable('stateJobs').set(unclaimed).where('id', '=', id).where('status', '=', 'running'));
}

export function countClaimable(db: Database, filter: ClaimFilter): number {
  return db.all(claimable(filter).select('id')).length;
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
  const content = sql<string>`cast(content as text)`.as('content');
  return db.get(query.selectFrom('stateJobContents').select(content).where('contentHash', '=', contentHash))?.content;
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
