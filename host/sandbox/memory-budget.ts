// Threat: many plugins, each within its own allowance, take the machine's memory together.
import { LIMITS, MB } from './limits.ts';

/** A sandbox or SQL process, for as long as it lives. */
export interface Tenant {
  /** As of its last answer. */
  readonly residentBytes: number;
  /** The built-ins' process is never stopped, and beyond one allowance it holds only what its input needs. */
  readonly isBuiltIn: boolean;
  readonly isIdle: boolean;
  /** Asks the kernel, where it can be asked. */
  measure(): number;
  /** Ends the process, and fails what it was running with this message. It starts again when it is next needed. */
  evict(message: string): void;
}

interface Claim {
  bytes: number;
  /** What its input or its grant entitles it to beyond `bytes`. */
  extraBytes: number;
}

interface Waiter extends Claim {
  admit(release: () => void): void;
  refuse(error: unknown): void;
}

/** The most that one call adds with the default allowance, a process to run in included. */
export const CALL_BYTES = (LIMITS.memoryMb * LIMITS.watchdogFactor + LIMITS.processMb) * MB;

const WATCH_EVERY_MS = 100;

/** Lets a call start only when the worst that it can do fits, so that the limit holds without killing an honest one. */
export class MemoryBudget {
  /** What the scan's input adds to the limit. */
  allowanceBytes = 0;
  readonly #limitMb: () => number;
  readonly #tenants = new Set<Tenant>();
  readonly #running = new Set<Claim>();
  readonly #waiting = new Set<Waiter>();
  /** What calls with much input were entitled to, and their processes may still hold. */
  #extraBytes = 0;
  #watchdog: NodeJS.Timeout | undefined;

  constructor(limitMb: () => number) {
    this.#limitMb = limitMb;
  }

  /** Less than a third is taken. */
  get isRoomy(): boolean {
    return this.#takenBytes() < this.#limitBytes() / 3;
  }

  enter(tenant: Tenant): void {
    this.#tenants.add(tenant);
    if (!tenant.isBuiltIn) this.#watchdog ??= setInterval(() => this.#checkWithKernel(), WATCH_EVERY_MS).unref();
  }

  leave(tenant: Tenant): void {
    this.#tenants.delete(tenant);
    if (this.#tenants.values().some(({ isBuiltIn }) => !isBuiltIn)) return;
    clearInterval(this.#watchdog);
    this.#watchdog = undefined;
  }

  /** Runs `work` in its turn. Rejects with the signal's reason, or with a `RangeError` if it can never fit. */
  async within<T>(claim: Claim, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const { promise, resolve: admit, reject: refuse } = Promise.withResolvers<() => void>();
    const waiter = { ...claim, admit, refuse };
    const giveUp = () => this.#waiting.delete(waiter) && refuse(signal?.reason);
    signal?.addEventListener('abort', giveUp);
    this.#waiting.add(waiter);
    this.#admitWaiting();
    const release = await promise.finally(() => signal?.removeEventListener('abort', giveUp));
    try {
      return await work();
    } finally {
      release();
    }
  }

  #admitWaiting(): void {
    for (const waiter of this.#waiting) {
      const room = this.#makeRoom(waiter.bytes);
      const fits = waiter.bytes + sum(this.#running, ({ bytes }) => bytes) <= room;
      if (!fits && this.#running.size > 0) return;
      this.#waiting.delete(waiter);
      if (fits) this.#admit(waiter);
      else waiter.refuse(new RangeError(`could not start: ${this.#describeLimit()}, and that leaves it no room`));
    }
  }

  #admit(waiter: Waiter): void {
    this.#running.add(waiter);
    this.#extraBytes = Math.max(
      this.#extraBytes,
      sum(this.#running, ({ extraBytes }) => extraBytes),
    );
    waiter.admit(() => {
      this.#running.delete(waiter);
      this.#admitWaiting();
    });
  }

  /** Stops idle processes, the largest first, until `bytes` are free. Returns how many are. */
  #makeRoom(bytes: number): number {
    const room = () => this.#limitBytes() - this.#takenBytes();
    const idle = [...this.#tenants].filter(({ isIdle, isBuiltIn }) => isIdle && !isBuiltIn);
    for (const tenant of idle.sort((a, b) => b.residentBytes - a.residentBytes))
      if (room() < bytes) tenant.evict(this.#describeLimit());
    return room();
  }

  #limitBytes(): number {
    return this.#limitMb() * MB + this.allowanceBytes;
  }

  #takenBytes(): number {
    return sum(this.#tenants, (tenant) => counted(tenant, tenant.residentBytes));
  }

  /** A process that has been broken into would misstate its size, and have stopped its own watchdog. */
  #checkWithKernel(): void {
    const sizes = [...this.#tenants].map((tenant) => ({ tenant, bytes: counted(tenant, tenant.measure()) }));
    if (sum(sizes, ({ bytes }) => bytes) <= this.#limitBytes() + this.#extraBytes + CALL_BYTES / 2) return;
    const [largest] = sizes.filter(({ tenant }) => !tenant.isBuiltIn).sort((a, b) => b.bytes - a.bytes);
    largest?.tenant.evict(`was stopped: ${this.#describeLimit()}`);
  }

  #describeLimit(): string {
    return `all sandbox processes together may take ${this.#limitMb()} MB of memory (\`sandbox.memoryMb\`)`;
  }
}

function counted({ isBuiltIn }: Tenant, bytes: number): number {
  return isBuiltIn ? Math.min(bytes, CALL_BYTES) : bytes;
}

function sum<Item>(items: Iterable<Item>, of: (item: Item) => number): number {
  return Iterator.from(items).reduce((total, item) => total + of(item), 0);
}
