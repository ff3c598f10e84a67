import type ivm from 'isolated-vm';
import type { Dispatch } from '../guest-protocol.ts';
import { MB } from '../limits.ts';
import { RUNTIME } from './guest-scripts.ts';
import { Callback, Isolate } from './ivm.ts';
import type { PackCopy } from './pack-copy.ts';

export type GuestEntry = ivm.Reference<Dispatch>;

type Listener = (signal: string, text: string) => string;

/** V8 frees a large pack only in a full collection, which it starts near the isolate's limit, so packs pile up long before. */
export const MAX_PACK_CHARS = 10_000_000;

/** V8's compiled form of our own runtime. It is made here and never comes from outside. */
let runtimeCache: ivm.ExternalCopy<ArrayBuffer> | undefined;

/** A plugin's isolate, with a context for each of its modules. Both are made on demand, and again after a failure. */
export class PluginIsolate {
  /** How much the process has grown during this isolate's calls. */
  retainedBytes = 0;
  listener: Listener | undefined;
  readonly #modules = new Map<string, string>();
  readonly #entries = new Map<string, GuestEntry>();
  #lastPack: PackCopy | undefined;
  #packChars = 0;
  #live: { isolate: ivm.Isolate; runtime: ivm.Script; memoryMb: number } | undefined;

  get ranOutOfMemory(): boolean {
    return this.#live?.isolate.isDisposed ?? false;
  }

  addModule(name: string, code: string): void {
    this.#modules.set(name, code);
  }

  /** The module's way in, and the code to load first if its context is new. */
  open(module: string, memoryMb: number, fixedClock: boolean): { entry: GuestEntry; code?: string } {
    if (this.#live && this.#live.memoryMb < memoryMb) this.dispose();
    const existing = this.#entries.get(module);
    if (existing) return { entry: existing };

    this.#live ??= createIsolate(memoryMb);
    const context = this.#live.isolate.createContextSync();
    const start: ivm.Reference = this.#live.runtime.runSync(context, { reference: true });
    // A callback is a plain function in the guest. A Reference there would be a way out.
    const send = new Callback((signal: unknown, text: unknown) =>
      typeof signal === 'string' && typeof text === 'string' ? (this.listener?.(signal, text) ?? '') : '',
    );
    const entry = start.applySync(undefined, [send, fixedClock], { result: { reference: true } }) as GuestEntry;
    this.#entries.set(module, entry);
    return { entry, code: this.#modules.get(module) ?? '' };
  }

  /** The pack's text, to pass to a call in this isolate. */
  admit(pack: PackCopy): (string | ivm.Copy<string>)[] {
    if (pack !== this.#lastPack) this.#packChars += pack.sharedChars;
    this.#lastPack = pack;
    return pack.text();
  }

  heapBytes(): number {
    if (!this.#live || this.#live.isolate.isDisposed) return 0;
    const { used_heap_size, externally_allocated_size } = this.#live.isolate.getHeapStatisticsSync();
    return used_heap_size + externally_allocated_size;
  }

  /** Memory that V8 does not count could pile up over many calls, so an isolate that keeps much is started afresh. */
  recycleIfLarge(youngMb = 0): void {
    if (!this.#live) return;
    // In a lane, starting afresh would throw away seconds of optimised code, so only real growth is a reason.
    const keptMb = youngMb > 0 ? this.#live.memoryMb * 1.25 + youngMb : this.#live.memoryMb / 2;
    if (this.retainedBytes > keptMb * MB || (youngMb === 0 && this.#packChars > MAX_PACK_CHARS)) this.dispose();
  }

  dispose(): void {
    if (this.#live && !this.#live.isolate.isDisposed) this.#live.isolate.dispose();
    this.#live = undefined;
    this.#entries.clear();
    this.retainedBytes = 0;
    this.#lastPack = undefined;
    this.#packChars = 0;
  }
}

function createIsolate(memoryMb: number) {
  const isolate = new Isolate({ memoryLimit: memoryMb });
  const cache = runtimeCache ? { cachedData: runtimeCache } : { produceCachedData: true };
  const runtime = isolate.compileScriptSync(RUNTIME, { filename: 'sm:runtime', ...cache });
  runtimeCache ??= (runtime as ivm.CachedDataResult).cachedData;
  return { isolate, runtime, memoryMb };
}
