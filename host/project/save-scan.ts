import type { Node, ScanResult } from '../../spec/index.ts';
import type { Reporter } from '../reporter.ts';
import type { Completion, Files } from '../scan/ports.ts';
import type { FileRecord } from '../scan/record.ts';
import { detectRenames, orphanIssue, type Renames } from '../scan/renames.ts';
import type { Database } from '../store/database.ts';
import { type NewEnrichment, replaceDeterministicEnrichments } from '../store/enrichments.ts';
import { countNodeState, moveNodeState } from '../store/node-state.ts';
import { saveCache } from '../store/scan-cache.ts';
import {
  deleteGraph,
  type ExtensionTiming,
  loadStoredNodes,
  type StoredNode,
  saveGraph,
  saveSummary,
} from '../store/scans.ts';

export interface ScanToSave {
  graph: Pick<ScanResult, 'nodes' | 'links'>;
  records: Map<string, FileRecord>;
  previous: Map<string, FileRecord>;
  cacheKey: string;
  extractorIds: string[];
  timings: ExtensionTiming[];
  complete: Completion;
}

/** One transaction: a reader, a second scan or a kill finds the old result or the new one, whole. */
export function saveScan(
  db: Database,
  scan: ScanToSave,
  files: Files,
  report: Reporter,
): { result: ScanResult; moves: Renames['moves'] } {
  const { nodes, links } = scan.graph;
  return db.transaction(() => {
    const stored = loadStoredNodes(db);
    const { issues, moves } = followRenames(db, stored, nodes, files, report);
    const result = scan.complete(issues);
    // Rows that this machine's last scan did not write may have come with a clone, and their digests prove nothing.
    if (scan.previous.size === 0) deleteGraph(db);
    saveGraph(db, scan.previous.size === 0 ? [] : stored, nodes, links);
    saveSummary(db, result, scan.timings);
    saveCache(db, scan.cacheKey, scan.records, scan.previous);
    replaceDeterministicEnrichments(db, enrichmentsIn(scan));
    return { result, moves };
  });
}

function followRenames(db: Database, stored: StoredNode[], nodes: Node[], files: Files, report: Reporter) {
  const before = new Set(stored.map(({ path }) => path));
  const now = new Set(nodes.map(({ path }) => path));
  // A file that is merely ignored now, or outside this scan's roots, has not gone anywhere.
  const isGone = (path: string) => !now.has(path) && files.contains(path) && files.realPath(path) !== path;
  const { moves, issues, orphans } = detectRenames(
    stored.filter(({ path }) => isGone(path)),
    nodes.filter(({ path }) => !before.has(path)),
  );
  const withState = countNodeState(db);
  for (const { from, to } of moves) {
    if (withState.delete(from)) moveNodeState(db, from, to);
    report('info', `${from} was renamed to ${to}`);
  }
  // An orphan is named once, and after that only while something is still kept about it.
  const named = new Set([...orphans, ...withState.keys().filter(isGone)]);
  return { moves, issues: [...issues, ...[...named].map(orphanIssue)] };
}

function enrichmentsIn({ records, extractorIds }: ScanToSave): NewEnrichment[] {
  const enrichments: NewEnrichment[] = [];
  for (const { path, facts, extractions } of records.values()) {
    for (const extractorId of extractorIds) {
      const value = extractions[extractorId]?.enrichment;
      if (value && facts) enrichments.push({ nodeId: path, extractorId, bodyHash: facts.node.bodyHash, value });
    }
  }
  return enrichments;
}
