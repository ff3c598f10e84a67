import { type Database, query } from './database.ts';

export interface NewEnrichment {
  nodeId: string;
  extractorId: string;
  bodyHash: string;
  value: Record<string, unknown>;
}

export interface StoredEnrichment {
  nodeId: string;
  extractorId: string;
  value: Record<string, unknown>;
  probabilistic: boolean;
  /** A model wrote it for a body that has since changed. */
  stale: boolean;
  enrichedAt: number;
}

export function saveEnrichments(db: Database, enrichments: NewEnrichment[], isProbabilistic: 0 | 1): void {
  const enrichedAt = Date.now();
  db.put(
    'nodeEnrichments',
    enrichments.map(({ value, ...keys }) => ({
      ...keys,
      valueJson: JSON.stringify(value),
      isProbabilistic,
      enrichedAt,
    })),
  );
}

/** A scan can make these again at no cost; what a model wrote is kept. */
export function replaceDeterministicEnrichments(db: Database, enrichments: NewEnrichment[]): void {
  db.run(query.deleteFrom('nodeEnrichments').where('isProbabilistic', '=', 0));
  saveEnrichments(db, enrichments, 0);
}

export function loadEnrichments(db: Database, nodeId?: string): StoredEnrichment[] {
  const select = query
    .selectFrom('nodeEnrichments')
    .innerJoin('scanNodes', 'scanNodes.path', 'nodeId')
    .selectAll('nodeEnrichments')
    .select('scanNodes.bodyHash as currentHash')
    .orderBy('nodeId')
    .orderBy('extractorId');
  return db.all(nodeId === undefined ? select : select.where('nodeId', '=', nodeId)).map((row) => ({
    nodeId: row.nodeId,
    extractorId: row.extractorId,
    value: JSON.parse(row.valueJson),
    probabilistic: row.isProbabilistic === 1,
    stale: row.bodyHash !== row.currentHash,
    enrichedAt: row.enrichedAt,
  }));
}
