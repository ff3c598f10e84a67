import type ivm from 'isolated-vm';
import { ExternalCopy } from './ivm.ts';

/** isolated-vm keeps a string of 1 KB or more outside the guest's heap, and a character takes up to two bytes. */
const PIECE_CHARS = 500;
const MOST_PIECES = 256;

/**
 * A pack in a sandbox process. A large frame enters each isolate as a plain string that shares its bytes, so a body is held
 * once. Only a full collection frees such a string, and under a watcher thousands would wait for one. So a small frame
 * enters in pieces, which are ordinary garbage.
 */
export class PackCopy {
  /** What stays behind in an isolate until its next full collection. */
  sharedChars = 0;
  /** As JSON, which every call with the pack is handed. */
  lengths = '[]';
  #lengths: number[] = [];
  readonly #pieces: (string | ivm.ExternalCopy<string>)[] = [];

  addFrame(lengths: number[], text: string): void {
    this.#lengths = this.#lengths.concat(lengths);
    this.lengths = JSON.stringify(this.#lengths);
    if (text.length > PIECE_CHARS * MOST_PIECES) {
      this.#pieces.push(new ExternalCopy(text));
      this.sharedChars += text.length;
      return;
    }
    for (let start = 0; start < text.length; start += PIECE_CHARS)
      this.#pieces.push(text.slice(start, start + PIECE_CHARS));
  }

  /** The arguments that carry its text into a call. */
  text(): (string | ivm.Copy<string>)[] {
    return this.#pieces.map((piece) => (typeof piece === 'string' ? piece : piece.copyInto()));
  }

  release(): void {
    for (const piece of this.#pieces) if (typeof piece !== 'string') piece.release();
  }
}
