// The counts of short pieces that were seen lately. Most text is the same few thousand words, and a hit here
// touches less memory than a look in the vocabulary does.

export const LONGEST_RECENT = 15;

const SLOT_BITS = 16;
const WORDS = 4;

/** A key is the piece itself, its length in the last byte, so a hit is never a mere collision. */
const keys = new Int32Array(WORDS << SLOT_BITS);
const counts = new Uint8Array(1 << SLOT_BITS);

/** For the first `length` bytes of a little-endian word. */
function mask(length: number): number {
  return length >= 4 ? -1 : length <= 0 ? 0 : (1 << (length * 8)) - 1;
}

/** `view` shows the same bytes, and must reach 16 bytes past `start`. */
export function recentCount(
  bytes: Buffer,
  view: DataView,
  start: number,
  end: number,
  count: (bytes: Buffer, start: number, end: number) => number,
): number {
  const length = end - start;
  const a = view.getInt32(start, true) & mask(length);
  const b = view.getInt32(start + 4, true) & mask(length - 4);
  const c = view.getInt32(start + 8, true) & mask(length - 8);
  const d = (view.getInt32(start + 12, true) & mask(length - 12)) | (length << 24);
  const slot = Math.imul(mix(mix(mix(a, b), c), d), 0x9e3779b1) >>> (32 - SLOT_BITS);
  const at = slot * WORDS;
  if (keys[at] !== a || keys[at + 1] !== b || keys[at + 2] !== c || keys[at + 3] !== d) {
    keys[at] = a;
    keys[at + 1] = b;
    keys[at + 2] = c;
    keys[at + 3] = d;
    counts[slot] = count(bytes, start, end);
  }
  return counts[slot] as number;
}

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(hash, 0x85ebca6b);
  return scrambled ^ (scrambled >>> 15) ^ word;
}
