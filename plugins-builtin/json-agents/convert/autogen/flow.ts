// A manifest's graph as the `DiGraph` of a GraphFlow.
import { parseExpression } from '../../../../sdk/internal/policy/parse.ts';
import { ExpressionError } from '../../../../sdk/internal/policy/syntax.ts';
import { type Fields, fieldsAt, type GraphEdge, type GraphNode, listAt, textAt } from '../../manifest.ts';
import type { Conversion } from '../conversion.ts';
import type { Flow, FlowEdge } from './team.ts';

/** `names` gives each node's participant. */
export function toFlow(
  nodes: GraphNode[],
  edges: GraphEdge[],
  names: Map<string, string>,
  kept: Fields,
  conversion: Conversion,
): Flow {
  const nameOf = (id: string) => names.get(id) ?? id;
  const leaving = Map.groupBy(edges.entries(), ([, { from }]) => from);
  const entries = nodes.map((node, position) => {
    const own = fieldsAt(node, 'metadata', 'autogen', 'flow');
    conversion.carry('graph', 'nodes', position, 'metadata', 'autogen', 'flow');
    const routes = (leaving.get(node.id) ?? []).map(([index, edge]): FlowEdge => {
      const target = nameOf(edge.to);
      const earlier = listAt(own, 'edges').find((candidate) => textAt(candidate, 'target') === target);
      // By default AutoGen waits for every edge into a node, where a router takes just one.
      const settings = earlier ? fieldsAt(earlier) : { activation_condition: 'any' };
      return { ...settings, target, condition: keywordFor(edge, index, target, conversion) };
    });
    if (new Set(routes.map(({ condition }) => condition === null)).size > 1)
      conversion.note(`AutoGen refuses \`${node.id}\` until all or none of its edges have a condition`);
    return [nameOf(node.id), { ...own, name: nameOf(node.id), edges: routes }] as const;
  });
  if (nodes.every(({ id }) => leaving.has(id)))
    conversion.note('AutoGen refuses the graph until some node has no edge out');
  if (hasCycle(nodes, edges))
    conversion.note('AutoGen needs a condition in each cycle, and `max_turns` or a termination condition');
  const targets = new Set(edges.map(({ to }) => to));
  const start = nodes.every(({ id }) => targets.has(id)) ? entries[0]?.[0] : undefined;
  return { ...kept, nodes: Object.fromEntries(entries), default_start_node: kept.default_start_node ?? start ?? null };
}

/** AutoGen's only condition is a word in the last message. Leaving one out would make the edge fire always. */
function keywordFor(
  { from, to, condition }: GraphEdge,
  index: number,
  target: string,
  conversion: Conversion,
): string | null {
  if (condition === undefined) return null;
  const parsed = parseExpression(condition);
  const test = parsed instanceof ExpressionError || parsed.type !== 'comparison' ? undefined : parsed;
  const isWordTest = test?.operator === '==' || test?.operator === 'contains';
  const keyword = isWordTest && typeof test.value === 'string' ? test.value : undefined;
  if (keyword !== undefined && test?.operator === 'contains' && test.path.join('.') === 'message.payload')
    conversion.carry('graph', 'edges', index, 'condition');
  else
    conversion.note(`the edge from \`${from}\` to \`${to}\` now fires when a message contains "${keyword ?? target}"`);
  return keyword ?? target;
}

/** Peels off the nodes that nothing left leads to. What remains is in a cycle or behind one. */
function hasCycle(nodes: GraphNode[], edges: GraphEdge[]): boolean {
  const leaving = Map.groupBy(edges, ({ from }) => from);
  const waiting = new Map(
    Map.groupBy(edges, ({ to }) => to)
      .entries()
      .map(([id, into]) => [id, into.length]),
  );
  const free = nodes.map(({ id }) => id).filter((id) => !waiting.has(id));
  for (const id of free) {
    for (const { to } of leaving.get(id) ?? []) {
      waiting.set(to, (waiting.get(to) ?? 0) - 1);
      if (waiting.get(to) === 0) free.push(to);
    }
  }
  return free.length < nodes.length;
}
