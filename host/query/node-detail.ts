import type { Issue, Link, Node } from '../../spec/index.ts';
import { type Finding, loadFindings } from '../jobs/findings.ts';
import type { Database } from '../store/database.ts';
import { loadEnrichments, type StoredEnrichment } from '../store/enrichments.ts';
import { loadIssues, loadLinksOf } from '../store/scans.ts';
import { loadSummary, type Summary } from '../store/summaries.ts';

export interface NodeDetail {
  node: Node;
  linksOut: Link[];
  linksIn: Link[];
  issues: Issue[];
  enrichments: StoredEnrichment[];
  summary: Summary | null;
  findings: Finding[];
}

export function nodeDetail(db: Database, node: Node): NodeDetail {
  return db.snapshot(() => ({
    node,
    linksOut: loadLinksOf(db, 'sourcePath', node.path),
    linksIn: loadLinksOf(db, 'targetPath', node.path),
    issues: loadIssues(db).filter(({ nodeIds }) => nodeIds.includes(node.path)),
    enrichments: loadEnrichments(db, node.path),
    summary: loadSummary(db, node),
    findings: loadFindings(db, { nodeId: node.path }),
  }));
}
