// Threat: many plugins, each within its own deadlines, stall a command together.
import { LIMITS, MB } from '../sandbox/limits.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The time that all third-party code has for one command. It runs while any of it does, however many run at once. */
export class TimeBudget {
  readonly #spent = new AbortController();
  #limitMs: number;
  #usedMs = 0;
  #running = 0;
  #runningSince = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  /** Aborts when the time is up, with a reason that names the limit. */
  get signal(): AbortSignal {
    // Work that never yields, such as hashing, gives the timer no chance.
    if (this.#leftMs() <= 0) this.#expire();
    return this.#spent.signal;
  }

  /** For a plugin that the user has granted more time. */
  extend(ms: number): void {
    this.#limitMs += ms;
  }

  allowForFile(bytes: number): void {
    this.extend(LIMITS.commandMsPerFile + (LIMITS.commandMsPerMb * bytes) / MB);
  }

  /** `work` must end soon after the signal aborts. */
  async spend<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#running++ === 0) {
      this.#runningSince = performance.now();
      this.#watch();
    }
    try {
      return await work(this.signal);
    } finally {
      if (--this.#running === 0) {
        this.#usedMs += performance.now() - this.#runningSince;
        clearTimeout(this.#timer);
      }
    }
  }

  #leftMs(): number {
    return this.#limitMs - this.#usedMs - (this.#running > 0 ? performance.now() - this.#runningSince : 0);
  }

  /** The limit may have grown by the time that the timer fires. */
  #watch(): void {
    const leftMs = this.#leftMs();
    if (leftMs <= 0) this.#expire();
    else this.#timer = setTimeout(() => this.#watch(), Math.min(Math.ceil(leftMs), LONGEST_TIMER_MS));
  }

  #expire(): void {
    const seconds = Math.round(this.#limitMs / 100) / 10;
    this.#spent.abort(
      new Error(`was stopped: all third-party plugins together have used their ${seconds} s (\`sandbox.timeoutMs\`)`),
    );
  }
}
