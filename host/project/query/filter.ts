import type { Issue, Node, ScanResult } from '../../../spec/index.ts';
import { SmError } from '../../errors.ts';
import { globMatcher } from '../../text/glob.ts';

/** A node must match every key that is set, and any of a key's values. */
export interface NodeFilter {
  kinds?: string[] | undefined;
  providers?: string[] | undefined;
  paths?: string[] | undefined;
  hasIssues?: boolean | undefined;
}

export type GraphSlice = Pick<ScanResult, 'nodes' | 'links' | 'issues'>;

const QUERY_KEYS = { kind: 'kinds', provider: 'providers', path: 'paths' } as const;

/** Such as `kind=skill,agent has=issues path=plugins/**`. An empty query matches everything. */
export function parseQuery(text: string): NodeFilter {
  const filter: NodeFilter = {};
  for (const term of text.split(/\s+/).filter(Boolean)) {
    const [, key = '', values = ''] = /^(\w+)=(.+)$/.exec(term) ?? [];
    if (term === 'has=issues') {
      filter.hasIssues = true;
    } else if (Object.hasOwn(QUERY_KEYS, key)) {
      const field = QUERY_KEYS[key as keyof typeof QUERY_KEYS];
      filter[field] = [...(filter[field] ?? []), ...splitValues(values)];
    } else {
      throw new SmError('bad-query', `\`${term}\` is not a term of a query.`, {
        fix: 'Use kind=…, provider=…, path=<glob> or has=issues.',
      });
    }
  }
  return filter;
}

/** On commas, except inside a glob's braces. */
export function splitValues(text: string): string[] {
  return text.match(/(?:\{[^{}]*\}|[^,])+/g) ?? [];
}

export function filterNodes(
  nodes: Node[],
  issues: Issue[],
  { kinds, providers, paths, hasIssues }: NodeFilter,
): Node[] {
  const withIssues = new Set(issues.flatMap(({ nodeIds }) => nodeIds));
  const matchesPath = paths ? globMatcher(paths) : () => true;
  return nodes.filter(
    ({ kind, provider, path }) =>
      (kinds?.includes(kind) ?? true) &&
      (providers?.includes(provider) ?? true) &&
      matchesPath(path) &&
      (hasIssues === undefined || withIssues.has(path) === hasIssues),
  );
}

/** The matching nodes, the links among them, and their issues. */
export function sliceGraph(graph: GraphSlice, filter: NodeFilter): GraphSlice {
  const nodes = filterNodes(graph.nodes, graph.issues, filter);
  const paths = new Set(nodes.map(({ path }) => path));
  const kept = [...graph.links.entries()].filter(([, { source, target }]) => paths.has(source) && paths.has(target));
  const newIndex = new Map(kept.map(([oldIndex], index) => [oldIndex, index]));
  const issues = graph.issues
    .filter(({ nodeIds }) => nodeIds.some((path) => paths.has(path)))
    .map((issue) =>
      issue.linkIndices
        ? { ...issue, linkIndices: issue.linkIndices.flatMap((index) => newIndex.get(index) ?? []) }
        : issue,
    );
  return { nodes, links: kept.map(([, link]) => link), issues };
}
