// The tokens as one block of memory that is used as it is read from disk: a hash table, where each token starts, and their bytes.

export const NO_RANK = -1;

const SLOTS = 2 ** 18;

function slotOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = start; index < end; index++) hash = Math.imul(hash ^ (bytes[index] as number), 0x01000193);
  return (hash ^ (hash >>> 15)) & (SLOTS - 1);
}

/** `tokens` are in order of rank. */
export function packVocabulary(tokens: Buffer[]): Buffer {
  const slots = new Int32Array(SLOTS).fill(NO_RANK);
  const starts = new Int32Array(tokens.length + 1);
  for (const [rank, token] of tokens.entries()) {
    let slot = slotOf(token, 0, token.length);
    while (slots[slot] !== NO_RANK) slot = (slot + 1) % SLOTS;
    slots[slot] = rank;
    starts[rank + 1] = (starts[rank] as number) + token.length;
  }
  return Buffer.concat([
    ...[Int32Array.of(starts.length), slots, starts].map(({ buffer }) => Buffer.from(buffer)),
    ...tokens,
  ]);
}

export class Vocabulary {
  readonly #slots: Int32Array;
  readonly #starts: Int32Array;
  readonly #bytes: Uint8Array;

  constructor({ buffer, byteOffset }: Buffer) {
    const [startCount = 0] = new Int32Array(buffer, byteOffset, 1);
    this.#slots = new Int32Array(buffer, byteOffset + 4, SLOTS);
    this.#starts = new Int32Array(buffer, byteOffset + 4 * (1 + SLOTS), startCount);
    this.#bytes = new Uint8Array(buffer, byteOffset + 4 * (1 + SLOTS + startCount));
  }

  rankOf(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    for (let slot = slotOf(bytes, start, end); ; slot = (slot + 1) & (SLOTS - 1)) {
      const rank = this.#slots[slot] as number;
      if (rank === NO_RANK) return rank;
      const tokenStart = this.#starts[rank] as number;
      if ((this.#starts[rank + 1] as number) - tokenStart !== length) continue;
      let same = 0;
      while (same < length && this.#bytes[tokenStart + same] === bytes[start + same]) same++;
      if (same === length) return rank;
    }
  }
}
