// What follows from the scan and from the user's place in it.
import { computed } from '@preact/signals';
import type { Issue, Node, Severity } from '../../../spec/index.ts';
import { listIn, place } from './place.ts';
import { project } from './project.ts';
import { theme } from './theme.ts';

/** Worst first. */
export const SEVERITIES = ['error', 'warn', 'info'] as const;
/** For a node that was stored while its provider was still enabled. */
const UNKNOWN_KIND_COLOR = '#8b95a5';

const nodes = computed(() => project.value?.scan.nodes ?? []);
const links = computed(() => project.value?.scan.links ?? []);
export const issues = computed(() => project.value?.scan.issues ?? []);
export const nodesByPath = computed(() => new Map(nodes.value.map((node) => [node.path, node])));

export const issuesByPath = computed(() => {
  const byPath = new Map<string, Issue[]>();
  for (const issue of issues.value)
    for (const path of new Set(issue.nodeIds)) byPath.get(path)?.push(issue) ?? byPath.set(path, [issue]);
  return byPath;
});

export function worstOf(found: { severity: Severity }[] = []): Severity | undefined {
  return SEVERITIES.find((severity) => found.some((one) => one.severity === severity));
}

export function looksOf(kind: string): { label: string; color: string } {
  const kinds = project.value?.kinds ?? {};
  const ui = Object.hasOwn(kinds, kind) ? kinds[kind] : undefined;
  if (!ui) return { label: kind, color: UNKNOWN_KIND_COLOR };
  const color = (theme.value === 'dark' && ui.colorDark) || ui.color;
  return { label: ui.emoji ? `${ui.emoji} ${ui.label}` : ui.label, color };
}

export function nameOf({ title, path }: Node): string {
  return title || path.slice(path.lastIndexOf('/') + 1);
}

// Each is a signal of its own, so that selecting a node does not filter or lay out again.
const focus = computed(() => place.value.focus);
const search = computed(() => place.value.q);
const kinds = computed(() => place.value.kind);
const severities = computed(() => place.value.severity);

export const focusedNode = computed(() => nodesByPath.value.get(focus.value));

/** The whole graph, or the node in focus with its neighbours. */
export const shownGraph = computed(() => {
  const centre = focusedNode.value?.path;
  if (centre === undefined) return { nodes: nodes.value, links: links.value };
  const near = new Set([centre]);
  for (const { source, target } of links.value)
    if (source === centre || target === centre) near.add(source).add(target);
  return { nodes: nodes.value.filter(({ path }) => near.has(path)), links: links.value };
});

/** Every word must be somewhere in the texts. */
export function searchFor(query: string): (...texts: (string | null | undefined)[]) => boolean {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (...texts) => {
    const text = words.length > 0 ? texts.join('\n').toLowerCase() : '';
    return words.every((word) => text.includes(word));
  };
}

/** The shown nodes that pass the filters, with those found by their name first. */
export const matchingNodes = computed(() => {
  const isFound = searchFor(search.value);
  const [wantedKinds, wantedSeverities] = [listIn(kinds.value), listIn(severities.value)];
  const matching = shownGraph.value.nodes.filter(
    ({ path, kind, title, description }) =>
      (wantedKinds.length === 0 || wantedKinds.includes(kind)) &&
      (wantedSeverities.length === 0 ||
        issuesByPath.value.get(path)?.some(({ severity }) => wantedSeverities.includes(severity))) &&
      isFound(path, title, description),
  );
  const { byName = [], others = [] } = Object.groupBy(matching, (node) =>
    isFound(nameOf(node)) ? 'byName' : 'others',
  );
  return [...byName, ...others];
});
