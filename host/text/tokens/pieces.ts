// Cuts UTF-8 text into the pieces that cl100k_base encodes one by one. Each branch of `endOfPiece` is one
// alternative of the encoding's regular expression, in the same order.
import { UNICODE_16_LETTER_RANGES, UNICODE_16_NUMBER_RANGES } from 'gpt-tokenizer/encodingParams/unicode16Data';
import { once } from '../../../sdk/internal/values.ts';

const LETTER = 1;
const NUMBER = 2;
const SPACE = 3;
const OTHER = 4;

const BLANK = 0x20;
const APOSTROPHE = 0x27;
const CONTRACTION = /^'(?:[sſdmt]|ll|ve|re)/i;

/** The encoding was made with Unicode 16, whatever this Node knows. */
const patterns = once(() =>
  [UNICODE_16_LETTER_RANGES, UNICODE_16_NUMBER_RANGES, '\\p{White_Space}'].map((set) => new RegExp(`[${set}]`, 'u')),
);
const ASCII = Uint8Array.from({ length: 128 }, (_, code) =>
  classOf(String.fromCharCode(code), [/[A-Za-z]/, /\d/, /\s/]),
);
const beyondAscii = new Map<string, number>();

function classOf(char: string, sets: RegExp[]): number {
  return sets.findIndex((set) => set.test(char)) + 1 || OTHER;
}

function charLength(firstByte: number): number {
  return firstByte < 0x80 ? 1 : firstByte < 0xe0 ? 2 : firstByte < 0xf0 ? 3 : 4;
}

/** For each byte, the class of the character that it is part of. Two more entries, of no class, follow the end. */
export function classifyBytes(bytes: Buffer): Uint8Array {
  const classes = new Uint8Array(bytes.length + 2);
  for (let index = 0; index < bytes.length; ) {
    const byte = bytes[index] as number;
    if (byte < 0x80) {
      classes[index++] = ASCII[byte] as number;
      continue;
    }
    const end = index + charLength(byte);
    const char = bytes.toString('utf8', index, end);
    const found = beyondAscii.get(char) ?? classOf(char, patterns());
    beyondAscii.set(char, found);
    while (index < end) classes[index++] = found;
  }
  return classes;
}

const isLineBreak = (byte: number | undefined) => byte === 0x0a || byte === 0x0d;

function endOfRun(classes: Uint8Array, start: number, wanted: number): number {
  let end = start;
  while (classes[end] === wanted) end++;
  return end;
}

export function endOfPiece(bytes: Buffer, classes: Uint8Array, start: number): number {
  const first = bytes[start] as number;
  const own = classes[start];
  const second = start + charLength(first);
  const next = classes[second];

  const contraction =
    first === APOSTROPHE && next === LETTER && CONTRACTION.exec(bytes.toString('utf8', start, start + 3));
  if (contraction) return start + Buffer.byteLength(contraction[0]);
  // A word, with at most one character before it.
  if (own === LETTER || (next === LETTER && own !== NUMBER && !isLineBreak(first)))
    return endOfRun(classes, second, LETTER);
  if (own === NUMBER) {
    let end = second;
    for (let digits = 1; digits < 3 && classes[end] === NUMBER; digits++) end += charLength(bytes[end] as number);
    return end;
  }
  // Punctuation, with a blank before it and the line breaks after it.
  if (own === OTHER || (first === BLANK && next === OTHER)) {
    let end = endOfRun(classes, second, OTHER);
    while (end < bytes.length && isLineBreak(bytes[end])) end++;
    return end;
  }
  return endOfSpace(bytes, start, endOfRun(classes, second, SPACE));
}

/** White space runs to the end of the text, or else to its last line break, or else leaves its last character to what follows. */
function endOfSpace(bytes: Buffer, start: number, end: number): number {
  if (end === bytes.length) return end;
  for (let index = end - 1; index >= start; index--) if (isLineBreak(bytes[index])) return index + 1;
  let last = end - 1;
  while (((bytes[last] as number) & 0xc0) === 0x80) last--;
  return last > start ? last : end;
}
