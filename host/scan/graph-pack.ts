import { GRAPH_PARTS } from '../sandbox/guest-protocol.ts';
import { Pack } from '../sandbox/pack.ts';

/** The graph as rules and formatters receive it. A part that is left out is an empty list. */
export function packGraph(graph: Partial<Record<(typeof GRAPH_PARTS)[number], unknown[]>>): Pack {
  return new Pack(GRAPH_PARTS.map((part) => JSON.stringify(graph[part] ?? [])));
}
