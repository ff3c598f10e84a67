import { encodeFrame } from './frames.ts';

let nextId = 1;

/** Input that many calls share. It is sent to each process once, and the guest picks strings from it by index. */
export class Pack {
  readonly id = nextId++;
  readonly chars: number;
  readonly #strings: string[];
  #frame: Buffer | undefined;

  constructor(strings: string[]) {
    this.#strings = strings;
    this.chars = strings.reduce((sum, text) => sum + text.length, 0);
  }

  frame(): Buffer {
    const lengths = this.#strings.map((text) => text.length);
    this.#frame ??= encodeFrame({ type: 'pack', id: this.id, lengths }, this.#strings);
    return this.#frame;
  }
}
