import type { Issue, Link, Node } from '../../../spec/index.ts';
import type { Database } from '../../store/database.ts';
import { loadEnrichments, type StoredEnrichment } from '../../store/enrichments.ts';
import { loadIssues } from '../../store/scans.ts';
import { StoredGraph } from '../../store/stored-graph.ts';
import { loadSummary, type Summary } from '../../store/summaries.ts';
import { type Finding, loadFindings } from './findings.ts';
import { type IfRemoved, ifRemoved } from './if-removed.ts';
import { typeOnDisk } from './on-disk.ts';
import { type PullsIn, pullsIn } from './pulls-in.ts';

export interface NodeDetail {
  node: Node;
  linksOut: Link[];
  linksIn: Link[];
  issues: Issue[];
  enrichments: StoredEnrichment[];
  summary: Summary | null;
  findings: Finding[];
  pullsIn: PullsIn;
  ifRemoved: IfRemoved;
}

export function nodeDetail(db: Database, node: Node, root: string): NodeDetail {
  const graph = new StoredGraph(db);
  return db.snapshot(() => ({
    node,
    // First, since it finds the links in as well.
    ifRemoved: ifRemoved(graph, node.path),
    linksOut: graph.linksFrom(node.path),
    linksIn: graph.linksTo([node.path]),
    issues: loadIssues(db).filter(({ nodeIds }) => nodeIds.includes(node.path)),
    enrichments: loadEnrichments(db, node.path),
    summary: loadSummary(db, node),
    findings: loadFindings(db, { nodeId: node.path }),
    pullsIn: pullsIn(graph, node, typeOnDisk(root)),
  }));
}
