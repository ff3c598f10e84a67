import { GRAPH_PARTS } from '../sandbox/guest-protocol.ts';
import { Pack } from '../sandbox/pack.ts';

type Parts = Partial<Record<(typeof GRAPH_PARTS)[number], unknown[]>>;

/** Neither side then holds the JSON of a whole list as one string. */
const ITEMS_IN_A_SLICE = 1_000;

/** The graph as rules and formatters receive it. A part that is left out is an empty list. */
export function packGraph(graph: Parts): Pack {
  return new Pack(stringsOf(graph));
}

/** How many slices each part has, and then the slices. */
function* stringsOf(graph: Parts): Generator<string> {
  const lists = GRAPH_PARTS.map((part) => graph[part] ?? []);
  yield JSON.stringify(lists.map(({ length }) => Math.ceil(length / ITEMS_IN_A_SLICE)));
  for (const list of lists)
    for (let start = 0; start < list.length; start += ITEMS_IN_A_SLICE)
      yield JSON.stringify(list.slice(start, start + ITEMS_IN_A_SLICE));
}
