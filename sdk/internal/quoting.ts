import type { Edit } from '../../spec/index.ts';

/** Puts quotes around a YAML value that starts at `offset`. They only insert, so the value's own bytes stay as they are. */
export function quotingEdits(value: string, offset: number): Edit[] {
  const insert = (at: number, text: string): Edit => ({ start: offset + at, end: offset + at, text });
  if (!/["\\]/.test(value)) return [insert(0, '"'), insert(value.length, '"')];
  const doubled = [...value.matchAll(/'/g)].map(({ index }) => insert(index, "'"));
  return [insert(0, "'"), ...doubled, insert(value.length, "'")];
}

export function shifted(edits: Edit[], by: number): Edit[] {
  return edits.map(({ start, end, text }) => ({ start: start + by, end: end + by, text }));
}
