/** Gives each piece of work the lowest free lane, so that a small job never starts a second process. */
export class Lanes {
  readonly #isBusy: boolean[];
  readonly #waiting: ((lane: number) => void)[] = [];

  constructor(count: number) {
    this.#isBusy = Array.from({ length: count }, () => false);
  }

  async run<T>(work: (lane: number) => Promise<T>): Promise<T> {
    const free = this.#isBusy.indexOf(false);
    const lane = free >= 0 ? free : await new Promise<number>((resolve) => this.#waiting.push(resolve));
    this.#isBusy[lane] = true;
    try {
      return await work(lane);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(lane);
      else this.#isBusy[lane] = false;
    }
  }
}
