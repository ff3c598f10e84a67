import { LIMITS } from '../limits.ts';

/** Time that the guest spends waiting for a core is not its own, so a loaded CI machine does not fail honest plugins. */
export class Deadline {
  readonly #limitMs: number;
  readonly #waitMs: number | undefined;
  readonly #onExpired: () => void;
  readonly #startedAt = performance.now();
  readonly #cpuAtStart = process.cpuUsage();
  #lastTick = this.#startedAt;
  #idleMs = 0;

  constructor(limitMs: number, waitMs: number | undefined, onExpired: () => void) {
    this.#waitMs = waitMs;
    this.#limitMs = limitMs;
    this.#onExpired = onExpired;
  }

  get isHalfSpent(): boolean {
    return this.#lastTick - this.#startedAt > this.#limitMs / 2;
  }

  /** Called every few milliseconds. A guest that is not running is waiting on a timer, the host or nothing at all. */
  tick(isGuestRunning: boolean): void {
    const now = performance.now();
    if (!isGuestRunning) this.#idleMs += now - this.#lastTick;
    this.#lastTick = now;
    if (this.#isExpired(now - this.#startedAt)) this.#onExpired();
  }

  #isExpired(elapsedMs: number): boolean {
    if (this.#waitMs !== undefined) return elapsedMs >= this.#waitMs || elapsedMs - this.#idleMs >= this.#limitMs;
    if (elapsedMs < this.#limitMs) return false;
    const { user, system } = process.cpuUsage(this.#cpuAtStart);
    const ownMs = this.#idleMs + (user + system) / 1000;
    return ownMs >= this.#limitMs || elapsedMs >= this.#limitMs * LIMITS.busyMachineFactor;
  }
}
