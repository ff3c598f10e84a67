import { GRAPH_PARTS } from '../guest-protocol.ts';
import { parse } from './bridge.ts';

export type PackReader = (index: number) => string;

/** The strings of a pack lie end to end across its pieces. Joining all of those would copy the whole pack. */
export function openPack(pieces: string[], lengths = '[]'): PackReader {
  const starts = runningTotals(parse(lengths));
  const pieceStarts = runningTotals(pieces.map(({ length }) => length));
  let piece = 0;
  const startOf = (index: number) => pieceStarts[index] as number;
  return (index) => {
    const [start = 0, end = 0] = [starts[index], starts[index + 1]];
    // Strings are mostly asked for in order, so the search goes on from the last.
    while (startOf(piece) > start) piece--;
    while (startOf(piece + 1) <= start) piece++;
    let text = '';
    for (let at = piece; startOf(at) < end; at++)
      text += (pieces[at] as string).slice(Math.max(0, start - startOf(at)), end - startOf(at));
    return text;
  };
}

export function readGraphPart(pack: PackReader, part: (typeof GRAPH_PARTS)[number]): unknown[] {
  const starts = runningTotals(parse(pack(0)));
  const position = GRAPH_PARTS.indexOf(part);
  const list: unknown[] = [];
  for (let slice = starts[position] as number; slice < (starts[position + 1] as number); slice++)
    list.push(...parse(pack(slice + 1)));
  return list;
}

function runningTotals(lengths: number[]): number[] {
  const totals = [0];
  for (const length of lengths) totals[totals.length] = (totals[totals.length - 1] as number) + length;
  return totals;
}
