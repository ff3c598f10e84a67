// Graph objects with every required field filled in. The defaults are those of @skill-map/testkit 0.3.
import type { Issue, Link, Node, ScanResult } from '../../spec/index.ts';
import { withDefaults } from './with-defaults.ts';

const EXAMPLE_PATH = '.claude/skills/example.md';
const NO_HASH = '0'.repeat(64);

export function node(overrides: Partial<Node> = {}): Node {
  return withDefaults<Node>(overrides, {
    path: EXAMPLE_PATH,
    kind: 'skill',
    provider: 'claude',
    bodyHash: NO_HASH,
    frontmatterHash: NO_HASH,
    bytes: { frontmatter: 0, body: 0, total: 0 },
    linksOutCount: 0,
    linksInCount: 0,
    externalRefsCount: 0,
  });
}

export function link(overrides: Partial<Link> = {}): Link {
  return withDefaults<Link>(overrides, {
    source: EXAMPLE_PATH,
    target: '.claude/agents/architect.md',
    kind: 'references',
    confidence: 'high',
    sources: ['testkit'],
  });
}

export function issue(overrides: Partial<Issue> = {}): Issue {
  return withDefaults<Issue>(overrides, { ruleId: 'testkit', severity: 'warn', message: 'testkit issue', nodeIds: [] });
}

/** Its `stats` count what it is given. */
export function scanResult(overrides: Partial<ScanResult> = {}): ScanResult {
  const { nodes = [], links = [], issues = [] } = overrides;
  const counts = { nodesCount: nodes.length, linksCount: links.length, issuesCount: issues.length };
  return withDefaults<ScanResult>(overrides, {
    schemaVersion: 1,
    scope: 'project',
    roots: ['.'],
    providers: ['claude'],
    scannedAt: 0,
    scannedBy: { name: 'skill-map-testkit', version: '0.0.0', specVersion: '0.0.0' },
    stats: { ...counts, durationMs: 0, filesWalked: nodes.length, filesSkipped: 0 },
    nodes,
    links,
    issues,
  });
}
