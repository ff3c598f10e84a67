import { availableParallelism } from 'node:os';
import { messageOf } from '../../sdk/internal/values.ts';
import { closedDuringCall, type SandboxCall, type SandboxOutcome } from './call.ts';
import type { Confinement } from './confined-node.ts';
import type { MissingLayers } from './kernel/layers.ts';
import { LIMITS, MB } from './limits.ts';
import { CALL_BYTES } from './memory-budget.ts';
import type { Pack } from './pack.ts';
import { SandboxProcess } from './sandbox-process.ts';

/** Built-ins keep a process of their own, so a stranger's crash never costs them a restart. */
export type Placement = 'built-in' | 'shared' | 'alone';

const SHARED_PROCESSES = Math.min(3, Math.max(1, availableParallelism() - 1));

/** Decides which process a plugin lives in, and when there is memory for its call. */
export class SandboxPool {
  readonly #confinement: Confinement;
  readonly #shared = new Map<string, SandboxProcess>();
  readonly #byPlugin = new Map<string, SandboxProcess>();
  #turn = 0;
  #isClosed = false;

  constructor(confinement: Confinement) {
    this.#confinement = confinement;
  }

  /** Starts the built-ins' process early, so that it boots while the host does other work. */
  warmUp(): void {
    this.#sharedProcess('built-in').start();
  }

  /** Known once a built-in has been called. */
  get missingLayers(): MissingLayers | undefined {
    return this.#shared.get('built-in')?.missingLayers;
  }

  get isRoomy(): boolean {
    return this.#confinement.memory.isRoomy;
  }

  async call(placement: Placement, call: SandboxCall): Promise<SandboxOutcome> {
    const run = () => this.#processFor(call.plugin, placement).call(call);
    if (placement === 'built-in') return run();
    const claim = {
      bytes: CALL_BYTES * (call.usesSql ? 2 : 1),
      extraBytes: (call.limits.memoryMb - LIMITS.memoryMb) * MB * LIMITS.watchdogFactor,
    };
    try {
      return await this.#confinement.memory.within(claim, call.signal, run);
    } catch (error) {
      if (call.signal?.aborted) return { ok: false, ms: 0, reason: 'timeout', message: messageOf(call.signal.reason) };
      if (error instanceof RangeError) return { ok: false, ms: 0, reason: 'memory', message: error.message };
      throw error;
    }
  }

  dropPack(pack: Pack): void {
    for (const sandbox of this.#all()) sandbox.dropPack(pack.id);
  }

  dropPlugin(plugin: string): void {
    const sandbox = this.#byPlugin.get(plugin);
    this.#byPlugin.delete(plugin);
    if (sandbox && [...this.#shared.values()].includes(sandbox)) sandbox.dropPlugin(plugin);
    else sandbox?.close();
  }

  stopIdle(): void {
    for (const sandbox of this.#all()) sandbox.stopIfIdle();
  }

  close(): void {
    this.#isClosed = true;
    for (const sandbox of this.#all()) sandbox.close();
  }

  #processFor(plugin: string, placement: Placement): SandboxProcess {
    // A call that was waiting for memory must not start a process that nobody will end.
    if (this.#isClosed) throw closedDuringCall();
    const sandbox = this.#byPlugin.get(plugin) ?? this.#place(placement);
    this.#byPlugin.set(plugin, sandbox);
    return sandbox;
  }

  #place(placement: Placement): SandboxProcess {
    if (placement === 'alone') return new SandboxProcess(this.#confinement);
    return this.#sharedProcess(placement === 'built-in' ? placement : String(this.#turn++ % SHARED_PROCESSES));
  }

  #sharedProcess(name: string): SandboxProcess {
    const sandbox = this.#shared.get(name) ?? new SandboxProcess(this.#confinement, name === 'built-in');
    this.#shared.set(name, sandbox);
    return sandbox;
  }

  #all(): Set<SandboxProcess> {
    return new Set([...this.#shared.values(), ...this.#byPlugin.values()]);
  }
}
