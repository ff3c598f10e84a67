import { encodeFrame } from './frames.ts';

/** A process copies a frame several times on its way to an isolate, so a large pack travels in many. */
const FRAME_CHARS = 1_000_000;

let nextId = 1;

/** Input that many calls share. It is sent to each process once, and the guest picks strings from it by index. */
export class Pack {
  readonly id = nextId++;
  readonly chars: number = 0;
  readonly frames: Buffer[] = [];

  constructor(strings: Iterable<string>) {
    let [waiting, waitingChars]: [string[], number] = [[], 0];
    for (const text of strings) {
      waiting.push(text);
      this.chars += text.length;
      waitingChars += text.length;
      if (waitingChars < FRAME_CHARS) continue;
      this.#addFrame(waiting);
      [waiting, waitingChars] = [[], 0];
    }
    if (waiting.length > 0 || this.frames.length === 0) this.#addFrame(waiting);
  }

  #addFrame(strings: string[]): void {
    this.frames.push(encodeFrame({ type: 'pack', id: this.id, lengths: strings.map(({ length }) => length) }, strings));
  }
}
