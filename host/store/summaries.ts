import type { Node } from '../../spec/index.ts';
import { type Database, query } from './database.ts';
import type { Tables } from './tables.ts';

export interface Summary {
  actionId: string;
  /** In the spec's summary shape for the node's kind: `whatItDoes`, or for a note `whatItCovers`, and more. */
  report: Record<string, unknown>;
  generatedAt: number;
  /** The body has changed since. */
  stale: boolean;
}

export function saveNodeSummary(db: Database, row: Tables['stateSummaries']): void {
  db.put('stateSummaries', [row]);
}

/** The latest, if several actions have summarised the node. */
export function loadSummary(db: Database, node: Node): Summary | null {
  const row = db.get(
    query
      .selectFrom('stateSummaries')
      .selectAll()
      .where('nodeId', '=', node.path)
      .orderBy('generatedAt', 'desc')
      .limit(1),
  );
  if (!row) return null;
  const stale = row.bodyHashAtGeneration !== node.bodyHash;
  return { actionId: row.summarizerActionId, report: JSON.parse(row.summaryJson), generatedAt: row.generatedAt, stale };
}
