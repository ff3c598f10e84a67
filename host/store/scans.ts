import { compareText } from '../../sdk/internal/values.ts';
import type { Issue, Link, Node, ScanResult } from '../../spec/index.ts';
import { cacheKey } from '../text/hash.ts';
import { type Database, query } from './database.ts';

export interface ExtensionTiming {
  extension: string;
  calls: number;
  ms: number;
  peakMemoryBytes: number;
}

export interface StoredNode {
  path: string;
  bodyHash: string;
  frontmatterHash: string;
  digest: string;
}

export function loadStoredNodes(db: Database): StoredNode[] {
  return db.all(query.selectFrom('scanNodes').select(['path', 'bodyHash', 'frontmatterHash', 'digest']));
}

export function deleteGraph(db: Database): void {
  db.run(query.deleteFrom('scanLinks'));
  db.run(query.deleteFrom('scanNodes'));
  // Version 0.1.0 kept its cache here.
  db.run(query.deleteFrom('scanCache'));
}

/** Writes the nodes that differ from `stored`, each with its links. Call it inside a transaction. */
export function saveGraph(db: Database, stored: StoredNode[], nodes: Node[], links: Link[]): void {
  const gone = new Map(stored.map(({ path, digest }) => [path, digest]));
  const linksBySource = Map.groupBy(links, (link) => link.source);
  const changed = nodes.flatMap((node) => {
    const { path, kind, provider, title = null, bodyHash, frontmatterHash } = node;
    // The hashes stand for the frontmatter and all that is taken from it.
    const counts = [node.tokens, node.linksInCount, node.externalRefsCount];
    const digest = cacheKey(kind, provider, title, bodyHash, frontmatterHash, counts, linksBySource.get(path));
    const isSame = gone.get(path) === digest;
    gone.delete(path);
    return isSame ? [] : { node, row: { path, kind, provider, title, bodyHash, frontmatterHash, digest } };
  });
  db.deleteWhereIn('scanNodes', 'path', [...gone.keys()]);
  db.deleteWhereIn('scanLinks', 'sourcePath', [...gone.keys(), ...changed.map(({ node }) => node.path)]);
  // Iterators, so that the JSON of only one row is in memory at a time.
  db.put(
    'scanNodes',
    changed.values().map(({ node, row }) => ({ ...row, nodeJson: JSON.stringify(node) })),
  );
  db.put(
    'scanLinks',
    changed.values().flatMap(({ node: { path } }) =>
      (linksBySource.get(path) ?? []).map((link, position) => ({
        sourcePath: path,
        position,
        targetPath: link.target,
        kind: link.kind,
        linkJson: JSON.stringify(link),
      })),
    ),
  );
}

/** With `onlyIfLatest`, an amendment is dropped if another scan has been stored since. */
export function saveSummary(
  db: Database,
  result: ScanResult,
  timings: ExtensionTiming[],
  { onlyIfLatest = false } = {},
): void {
  if (onlyIfLatest && storedAt(db) !== result.scannedAt) return;
  db.run(query.deleteFrom('scanIssues'));
  db.put(
    'scanIssues',
    result.issues.map((issue, position) => {
      const { ruleId, severity, message } = issue;
      return { position, ruleId, severity, message, issueJson: JSON.stringify(issue) };
    }),
  );
  db.put('scanMeta', [
    {
      id: 1,
      scope: result.scope,
      scannedAt: result.scannedAt,
      rootsJson: JSON.stringify(result.roots),
      providersJson: JSON.stringify(result.providers),
      scannedByJson: JSON.stringify(result.scannedBy),
      statsJson: JSON.stringify(result.stats),
      timingsJson: JSON.stringify(timings),
    },
  ]);
}

export function storedAt(db: Database): number | undefined {
  return db.get(query.selectFrom('scanMeta').select('scannedAt'))?.scannedAt;
}

export function hasScan(db: Database): boolean {
  return db.get(query.selectFrom('scanMeta').select('id')) !== undefined;
}

export function loadScan(db: Database): ScanResult | undefined {
  return db.snapshot(() => {
    const meta = db.get(query.selectFrom('scanMeta').selectAll());
    if (!meta) return undefined;
    const links = db.all(query.selectFrom('scanLinks').select('linkJson').orderBy('sourcePath').orderBy('position'));
    return {
      schemaVersion: 1,
      scannedAt: meta.scannedAt,
      scannedBy: JSON.parse(meta.scannedByJson),
      scope: meta.scope,
      roots: JSON.parse(meta.rootsJson),
      providers: JSON.parse(meta.providersJson),
      nodes: loadNodes(db),
      // SQLite orders by byte and the scan by code unit; `linkIndices` need the scan's order.
      links: links.map(({ linkJson }): Link => JSON.parse(linkJson)).sort((a, b) => compareText(a.source, b.source)),
      issues: loadIssues(db),
      stats: JSON.parse(meta.statsJson),
    };
  });
}

export function loadNodes(db: Database): Node[] {
  const rows = db.all(query.selectFrom('scanNodes').select('nodeJson'));
  return rows.map(({ nodeJson }): Node => JSON.parse(nodeJson)).sort((a, b) => compareText(a.path, b.path));
}

export function loadNode(db: Database, path: string): Node | undefined {
  const row = db.get(query.selectFrom('scanNodes').select('nodeJson').where('path', '=', path));
  return row && JSON.parse(row.nodeJson);
}

export function loadIssues(db: Database): Issue[] {
  const rows = db.all(query.selectFrom('scanIssues').select('issueJson').orderBy('position'));
  return rows.map(({ issueJson }) => JSON.parse(issueJson));
}

export function loadTimings(db: Database): ExtensionTiming[] {
  return JSON.parse(db.get(query.selectFrom('scanMeta').select('timingsJson'))?.timingsJson ?? '[]');
}

/** Differs after another scan, and after a change to the count of issues. */
export function scanStamp(db: Database): string {
  return JSON.stringify(db.all(query.selectFrom('scanMeta').select(['scannedAt', 'statsJson'])));
}
