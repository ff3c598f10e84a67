import type ivm from 'isolated-vm';
import type { GuestCommand } from '../guest-protocol.ts';
import { LIMITS, MB } from '../limits.ts';
import type { CallHeader, FailureReason } from '../protocol.ts';
import { ownResidentBytes } from '../resident.ts';
import { die, post } from './channel.ts';
import { Deadline } from './deadline.ts';
import { librarySource } from './guest-scripts.ts';
import type { PackCopy } from './pack-copy.ts';
import type { GuestEntry, PluginIsolate } from './plugin-isolate.ts';

const WATCH_EVERY_MS = 4;
/** A lane is busy for seconds on end, where each look takes a core from the work. */
const WATCH_LANE_EVERY_MS = 16;
const MAX_ENV_NOTES = 100;

const residentBytes = ownResidentBytes();

/** One call into a guest: its deadline, its memory, and everything that it sends out. */
export class Call {
  readonly #header: CallHeader;
  readonly #plugin: PluginIsolate;
  readonly #startedAt = performance.now();
  readonly #rssAtStart = residentBytes();
  readonly #openRequests = new Map<number, number>();
  readonly #envRead = new Set<string>();
  readonly #finished = Promise.withResolvers<void>();
  #entry: GuestEntry | undefined;
  #step = Promise.withResolvers<string>();
  #result: string | undefined;
  #unfinished = '';
  #dispatching = 0;
  #tickets = 0;
  #logged = 0;
  #peakGrowth = 0;
  #peakAtHalfTime = 0;
  #over = false;
  #deadline: Deadline | undefined;
  #wake: NodeJS.Timeout | undefined;
  #watchdog: NodeJS.Timeout | undefined;

  constructor(header: CallHeader, plugin: PluginIsolate) {
    this.#header = header;
    this.#plugin = plugin;
  }

  run(request: string, pack: PackCopy | undefined): Promise<void> {
    this.#watchdog = setInterval(
      () => {
        this.#checkMemory();
        this.#deadline?.tick(this.#dispatching > 0);
      },
      this.#header.limits.youngMb ? WATCH_LANE_EVERY_MS : WATCH_EVERY_MS,
    );
    this.#plugin.listener = (signal, text) => (this.#over ? '' : (this.#onSignal(signal, text) ?? ''));
    this.#loadAndCall(request, pack).catch((error: unknown) => this.#onThrown(error));
    return this.#finished.promise;
  }

  answer(id: number, ticket: number, payload: string): void {
    if (id === this.#header.id && this.#openRequests.delete(ticket)) this.#dispatch('answer', `[${ticket},${payload}]`);
  }

  async #loadAndCall(request: string, pack: PackCopy | undefined): Promise<void> {
    const { id, module, limits, fixedClock } = this.#header;
    const { entry, code } = this.#plugin.open(module, limits.memoryMb, fixedClock);
    this.#entry = entry;
    if (code !== undefined) {
      const loadError = await this.#runStep(limits.loadTimeoutMs, 'load', code);
      if (loadError) return this.#fail('error', loadError, false);
    }
    const result = await this.#runStep(
      limits.timeoutMs,
      'call',
      request,
      pack?.lengths,
      ...(pack ? this.#plugin.admit(pack) : []),
    );
    this.#checkMemory();
    if (this.#over) return;
    this.#stop();
    const memoryBytes = Math.max(this.#peakGrowth, this.#plugin.heapBytes());
    post(
      { type: 'done', id, ms: performance.now() - this.#startedAt, residentBytes: residentBytes(), memoryBytes },
      result,
    );
    this.#plugin.retainedBytes = Math.max(0, this.#plugin.retainedBytes + this.#growth());
    this.#plugin.recycleIfLarge(limits.youngMb);
    this.#finished.resolve();
  }

  /** Resolves when the guest has sent a result and has nothing left to run. */
  #runStep(
    timeoutMs: number,
    command: GuestCommand,
    ...args: (string | ivm.Copy<string> | undefined)[]
  ): Promise<string> {
    this.#unfinished = command === 'load' ? 'did not finish loading' : 'did not finish';
    this.#deadline = new Deadline(timeoutMs, command === 'call' ? this.#header.limits.waitMs : undefined, () =>
      this.#onDeadline(`${this.#unfinished} within ${timeoutMs / 1000} s`),
    );
    this.#step = Promise.withResolvers();
    this.#result = undefined;
    this.#dispatch(command, ...args);
    return this.#step.promise;
  }

  #dispatch(command: GuestCommand, ...args: (string | ivm.Copy<string> | undefined)[]): void {
    if (this.#over) return;
    this.#dispatching++;
    (this.#entry as ivm.Reference).apply(undefined, [command, ...args]).then(
      () => {
        if (--this.#dispatching === 0 && !this.#over) this.#onGuestIdle();
      },
      (error: unknown) => {
        this.#dispatching--;
        this.#onThrown(error);
      },
    );
  }

  /** Only an answer or a timer can set the guest going again. With neither to come, waiting would be for nothing. */
  #onGuestIdle(): void {
    if (this.#result !== undefined) this.#step.resolve(this.#result);
    else if (this.#openRequests.size === 0 && !this.#wake) {
      const message = `${this.#unfinished}: it awaits a promise that nothing is left to settle`;
      this.#fail('timeout', JSON.stringify({ message }), false);
    }
  }

  #wakeIn(ms: string): void {
    clearTimeout(this.#wake);
    const wake = () => {
      this.#wake = undefined;
      this.#dispatch('wake', '');
    };
    this.#wake = ms === '' ? undefined : setTimeout(wake, Math.min(Number(ms) || 0, 2 ** 31 - 1));
  }

  #onSignal(signal: string, text: string): string | undefined {
    const { id, env, limits } = this.#header;
    switch (signal) {
      case 'result':
        if (text.length > limits.outputBytes) this.#abort('output', `returned more than ${this.#outputLimit()}`);
        else this.#result = text;
        return;
      case 'request':
        return this.#forward(text);
      case 'log':
        // Each line counts for something, so that empty ones cannot flood the host.
        if (this.#logged <= LIMITS.logBytes) post({ type: 'log', id }, text.slice(0, LIMITS.logBytes));
        this.#logged += text.length + 1;
        return this.#logged > LIMITS.logBytes ? 'full' : '';
      case 'env':
        if (this.#envRead.size < MAX_ENV_NOTES && !this.#envRead.has(text.slice(0, 200))) {
          this.#envRead.add(text.slice(0, 200));
          post({ type: 'env', id }, text.slice(0, 200));
        }
        return Object.hasOwn(env, text) ? `=${env[text]}` : '';
      case 'env-names':
        return Object.keys(env).join(' ');
      case 'library':
        return librarySource(text);
      case 'wake-in':
        this.#wakeIn(text);
        return;
      default:
        return;
    }
  }

  #forward(request: string): string | undefined {
    const openBytes = [...this.#openRequests.values()].reduce((sum, bytes) => sum + bytes, request.length);
    if (this.#openRequests.size >= LIMITS.openRequests || openBytes > this.#header.limits.outputBytes) {
      this.#abort('output', `asked the host for more than ${this.#outputLimit()} at once`);
      return;
    }
    const ticket = ++this.#tickets;
    this.#openRequests.set(ticket, request.length);
    post({ type: 'request', id: this.#header.id, ticket }, request);
    return String(ticket);
  }

  #outputLimit(): string {
    return `${Math.floor(this.#header.limits.outputBytes / MB)} MB`;
  }

  #growth(): number {
    return residentBytes() - this.#rssAtStart;
  }

  /** isolated-vm's own limit misses large arrays and resizable buffers, so the whole process is measured. */
  #checkMemory(): void {
    const growth = this.#growth();
    this.#peakGrowth = Math.max(this.#peakGrowth, growth);
    const { memoryMb, youngMb = 0 } = this.#header.limits;
    if (this.#plugin.retainedBytes + growth > (memoryMb * LIMITS.watchdogFactor + youngMb) * MB) this.#abortForMemory();
    if (!this.#deadline?.isHalfSpent) this.#peakAtHalfTime = this.#peakGrowth;
  }

  /**
   * Filling a huge array is slow enough to meet the deadline first, but more time would not help it. It is told from
   * honest work, whose garbage also takes room, by memory that is still growing fast.
   */
  #onDeadline(message: string): void {
    const { memoryMb, youngMb = 0 } = this.#header.limits;
    const isGrowing = this.#peakGrowth > this.#peakAtHalfTime * 1.25;
    const isGreedy = this.#dispatching > 0 && isGrowing && this.#peakGrowth > (memoryMb / 2 + youngMb) * MB;
    if (isGreedy) this.#abort('memory', `had taken ${Math.round(this.#peakGrowth / MB)} MB of memory and ${message}`);
    else this.#abort('timeout', message);
  }

  #abortForMemory(): void {
    this.#abort('memory', `used more than its ${this.#header.limits.memoryMb} MB of memory`);
  }

  /** The isolate was disposed, or a promise was rejected with no handler. */
  #onThrown(error: unknown): void {
    if (this.#plugin.ranOutOfMemory) {
      this.#abortForMemory();
      return;
    }
    const { message, stack } = error instanceof Error ? error : { message: String(error), stack: '' };
    const thrown = JSON.stringify({ message: String(message).slice(0, 2000), stack: String(stack).slice(0, 8000) });
    this.#fail('error', thrown, this.#dispatching > 0);
  }

  /** Guest code may be in a native loop that nothing can interrupt, so the process goes with it. */
  #abort(reason: FailureReason, message: string): void {
    this.#fail(reason, JSON.stringify({ message }), true);
  }

  #fail(reason: FailureReason, error: string, fatal: boolean): void {
    if (this.#over) return;
    this.#stop();
    const ms = performance.now() - this.#startedAt;
    post(
      { type: 'failed', id: this.#header.id, ms, residentBytes: residentBytes(), reason, fatal },
      error,
      fatal ? die : undefined,
    );
    if (fatal) {
      setTimeout(die, 20);
      return;
    }
    this.#plugin.dispose();
    this.#finished.resolve();
  }

  #stop(): void {
    this.#over = true;
    this.#deadline = undefined;
    clearTimeout(this.#wake);
    clearInterval(this.#watchdog);
  }
}
