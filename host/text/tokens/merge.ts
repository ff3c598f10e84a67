// Byte-pair encoding of one piece. The pairs wait in a heap, so that a megabyte-long word is not quadratic.
import { NO_RANK, type Vocabulary } from './vocabulary.ts';

/** A heap entry is `rank * PLACES + place`: the lowest rank first, and of those the leftmost. */
const PLACES = 2 ** 31;

export function countMerged(bytes: Uint8Array, start: number, end: number, vocabulary: Vocabulary): number {
  const length = end - start;
  // Each part is known by the place of its first byte.
  const next: number[] = [];
  const previous: number[] = [];
  const rankWithNext: number[] = [];
  const heap: number[] = [];
  const offer = (place: number) => {
    const neighbour = next[place] as number;
    const rank =
      neighbour < length ? vocabulary.rankOf(bytes, start + place, start + (next[neighbour] as number)) : NO_RANK;
    rankWithNext[place] = rank;
    if (rank !== NO_RANK) push(heap, rank * PLACES + place);
  };
  for (let place = 0; place < length; place++) {
    next.push(place + 1);
    previous.push(place - 1);
  }
  for (let place = 0; place < length; place++) offer(place);

  let parts = length;
  while (heap.length > 0) {
    const entry = pop(heap);
    const rank = Math.floor(entry / PLACES);
    const place = (entry - rank * PLACES) | 0;
    // One of its two parts has merged with another since.
    if (rankWithNext[place] !== rank) continue;
    const absorbed = next[place] as number;
    const after = next[absorbed] as number;
    rankWithNext[absorbed] = NO_RANK;
    next[place] = after;
    if (after < length) previous[after] = place;
    parts--;
    offer(place);
    if (place > 0) offer(previous[place] as number);
  }
  return parts;
}

function push(heap: number[], entry: number): void {
  let index = heap.length;
  for (; index > 0 && (heap[(index - 1) >> 1] as number) > entry; index = (index - 1) >> 1)
    heap[index] = heap[(index - 1) >> 1] as number;
  heap[index] = entry;
}

function pop(heap: number[]): number {
  const top = heap[0] as number;
  const last = heap.pop() as number;
  let index = 0;
  for (let child = 1; child < heap.length; child = index * 2 + 1) {
    if (child + 1 < heap.length && (heap[child + 1] as number) < (heap[child] as number)) child++;
    if ((heap[child] as number) >= last) break;
    heap[index] = heap[child] as number;
    index = child;
  }
  if (heap.length > 0) heap[index] = last;
  return top;
}
