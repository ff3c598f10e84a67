import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Finding } from '../finding.ts';
import { column, textAt } from '../manifest.ts';
import { lookupName, namesOf } from '../names.ts';

const EDGES = ['graph', 'edges'];
const NODES = ['graph', 'nodes'];
/** Each suggestion looks at every node. */
const MAX_SUGGESTIONS = 20;

export function checkGraph(manifest: unknown): Finding[] {
  return [...unknownNodes(manifest), ...unreachableNodes(manifest)];
}

function unknownNodes(manifest: unknown): Finding[] {
  const ids = new Set(column(manifest, NODES, 'id').map(({ text }) => text));
  return [...column(manifest, EDGES, 'from'), ...column(manifest, EDGES, 'to')]
    .filter(({ text }) => !ids.has(text))
    .map(({ text, keys }, index) => ({
      rule: 'agents-unknown-node',
      keys,
      message: `an edge leads ${keys.at(-1)} \`${text}\`, which is not a node`,
      fix: (index < MAX_SUGGESTIONS && didYouMean(text, ids)) || 'Add it to `graph.nodes`.',
    }));
}

/** A graph with no edges says nothing about routes, so nothing in it is out of reach. */
function unreachableNodes(manifest: unknown): Finding[] {
  const edges = column(manifest, EDGES, 'from').map(({ text, item }) => ({ from: text, to: textAt(item, 'to') ?? '' }));
  if (edges.length === 0) return [];
  const leaving = Map.groupBy(edges, ({ from }) => from);
  const entries = entriesOf(manifest, new Set(leaving.keys()), new Set(edges.map(({ to }) => to)));
  const reached = new Set(entries);
  for (const id of reached) for (const { to } of leaving.get(id) ?? []) reached.add(to);
  return column(manifest, NODES, 'id')
    .filter(({ text }) => entries.length > 0 && !reached.has(text))
    .map(({ text, keys }) => ({
      rule: 'agents-unreachable-node',
      keys,
      message: `no path leads from \`${entries.slice(0, 3).join('` or `')}\` to the node \`${text}\``,
      fix: 'Add an edge, or remove the node.',
    }));
}

/** The specification names no entry. It is the manifest's own node; failing that, the first and any that only sends. */
function entriesOf(manifest: unknown, senders: Set<string>, receivers: Set<string>): string[] {
  const sending = column(manifest, NODES, 'id').filter(({ text }) => senders.has(text));
  const names = namesOf(manifest);
  const own = sending.filter(({ item }) => names.includes(lookupName(textAt(item, 'ref') ?? '') ?? ''));
  const entries = own.length > 0 ? own : sending.filter(({ text }, index) => index === 0 || !receivers.has(text));
  return entries.map(({ text }) => text);
}
