// Everything that is kept about a node between scans, and so must follow it when it is renamed.
import { type Database, query } from './database.ts';

const NODE_TABLES = ['stateJobs', 'stateExecutions', 'stateSummaries', 'statePluginKvs', 'nodeEnrichments'] as const;

/** Where both paths have an entry, the moved one wins. Returns how many rows moved. */
export function moveNodeState(db: Database, from: string, to: string): number {
  let moved = 0;
  for (const table of NODE_TABLES) {
    const { sql, parameters } = query.updateTable(table).set({ nodeId: to }).where('nodeId', '=', from).compile();
    moved += db.connection.prepare(sql.replace('update', 'update or replace')).run(parameters).changes;
  }
  return moved;
}

/** The paths that have state, with their row counts. */
export function countNodeState(db: Database): Map<string, number> {
  const counts = new Map<string, number>();
  for (const table of NODE_TABLES) {
    const select = query
      .selectFrom(table)
      .select(({ fn }) => ['nodeId', fn.countAll<number>().as('rows')])
      .where('nodeId', '!=', '')
      .groupBy('nodeId');
    const kept = table === 'nodeEnrichments' ? select.where('isProbabilistic', '=', 1) : select;
    for (const { nodeId, rows } of db.all(kept)) counts.set(nodeId, (counts.get(nodeId) ?? 0) + rows);
  }
  return counts;
}

/** Returns how many rows went. */
export function deleteNodeState(db: Database, path: string): number {
  const prompts = db.all(query.selectFrom('stateJobs').select('contentHash').where('nodeId', '=', path));
  let deleted = 0;
  for (const table of NODE_TABLES) deleted += db.run(query.deleteFrom(table).where('nodeId', '=', path));
  // A prompt holds the file's text.
  const inUse = query.selectFrom('stateJobs').select('contentHash');
  for (const { contentHash } of prompts)
    db.run(
      query.deleteFrom('stateJobContents').where('contentHash', '=', contentHash).where('contentHash', 'not in', inUse),
    );
  return deleted;
}
