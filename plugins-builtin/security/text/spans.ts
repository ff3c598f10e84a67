export interface Span {
  start: number;
  end: number;
}

/** `spans` are in order, and do not overlap. */
export function spanAt<Found extends Span>(spans: Found[], offset: number): Found | undefined {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.end ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  const span = spans[low];
  return span && span.start <= offset ? span : undefined;
}

/** Looking around a hit is bounded, so that a huge line with many hits takes linear time. */
const REACH = 400;

export function lineBefore(text: string, offset: number): string {
  const before = text.slice(Math.max(0, offset - REACH), offset);
  return before.slice(before.lastIndexOf('\n') + 1);
}

export function lineAfter(text: string, offset: number): string {
  return text.slice(offset, offset + REACH).split('\n', 1)[0] ?? '';
}

/** The offset just after the next `closer`, or the end of the text. */
export function endOf(text: string, closer: string, from: number): number {
  const at = text.indexOf(closer, from);
  return at < 0 ? text.length : at + closer.length;
}
