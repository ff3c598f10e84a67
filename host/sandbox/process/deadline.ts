import { LIMITS } from '../limits.ts';

/** Time that the guest spends waiting for a core is not its own, so a loaded CI machine does not fail honest plugins. */
export class Deadline {
  readonly #limitMs: number;
  readonly #onExpired: () => void;
  readonly #startedAt = performance.now();
  readonly #cpuAtStart = process.cpuUsage();
  #lastTick = this.#startedAt;
  #idleMs = 0;

  constructor(limitMs: number, onExpired: () => void) {
    this.#limitMs = limitMs;
    this.#onExpired = onExpired;
  }

  /** Called every few milliseconds. A guest that is not running is waiting on a timer, the host or nothing at all. */
  tick(isGuestRunning: boolean): void {
    const now = performance.now();
    if (!isGuestRunning) this.#idleMs += now - this.#lastTick;
    this.#lastTick = now;
    const elapsedMs = now - this.#startedAt;
    if (elapsedMs < this.#limitMs) return;
    const { user, system } = process.cpuUsage(this.#cpuAtStart);
    const ownMs = this.#idleMs + (user + system) / 1000;
    if (ownMs >= this.#limitMs || elapsedMs >= this.#limitMs * LIMITS.busyMachineFactor) this.#onExpired();
  }
}
