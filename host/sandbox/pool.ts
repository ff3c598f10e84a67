import { availableParallelism } from 'node:os';
import { messageOf } from '../../sdk/internal/values.ts';
import { closedDuringCall, type SandboxCall, type SandboxOutcome } from './call.ts';
import type { Confinement } from './confined-node.ts';
import type { MissingLayers } from './kernel/layers.ts';
import { LIMITS, MB } from './limits.ts';
import { CALL_BYTES } from './memory-budget.ts';
import type { Pack } from './pack.ts';
import { type Purpose, SandboxProcess } from './sandbox-process.ts';

/** Built-ins keep a process of their own, so a stranger's crash never costs them a restart. */
export type Placement = 'built-in' | 'shared' | 'alone';

const SHARED_PROCESSES = Math.min(3, Math.max(1, availableParallelism() - 1));
export const LANE_COUNT = Math.min(availableParallelism(), LIMITS.lanes);

/** Decides which process a plugin lives in, and when there is memory for its call. */
export class SandboxPool {
  readonly #confinement: Confinement;
  /** By owner, which is a plugin that lives alone or else a placement, and then by slot. */
  readonly #processes = new Map<string, Map<string, SandboxProcess>>();
  readonly #slots = new Map<string, number>();
  #turn = 0;
  #isClosed = false;

  constructor(confinement: Confinement) {
    this.#confinement = confinement;
  }

  /** Starts the built-ins' process early, so that it boots while the host does other work. */
  warmUp(): void {
    this.#process('built-in', '', 'built-ins').start();
  }

  /** Known once a built-in has been called. */
  get missingLayers(): MissingLayers | undefined {
    return this.#processes.get('built-in')?.get('')?.missingLayers;
  }

  /** Much text to check earns the memory for more lanes, up to one for each core. */
  allowForText(bytes: number): void {
    const perLane = CALL_BYTES + LIMITS.laneSemiSpaceMb * 5 * MB;
    this.#confinement.memory.allowanceBytes = Math.min(bytes * LIMITS.memoryPerByteChecked, (LANE_COUNT - 1) * perLane);
  }

  get isRoomy(): boolean {
    return this.#confinement.memory.isRoomy;
  }

  async call(placement: Placement, call: SandboxCall): Promise<SandboxOutcome> {
    const run = () => this.#processFor(call, placement).call(call);
    if (placement === 'built-in') return run();
    const { memoryMb, youngMb = 0 } = call.limits;
    const claim = {
      bytes: CALL_BYTES * (call.usesSql ? 2 : 1) + youngMb * MB,
      extraBytes: (memoryMb - LIMITS.memoryMb) * MB * LIMITS.watchdogFactor,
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
    for (const sandbox of this.#processes.get(plugin)?.values() ?? []) sandbox.close();
    this.#processes.delete(plugin);
    this.#slots.delete(plugin);
    for (const sandbox of this.#all()) sandbox.dropPlugin(plugin);
  }

  close(): void {
    this.#isClosed = true;
    for (const sandbox of this.#all()) sandbox.close();
  }

  #processFor({ plugin, lane }: SandboxCall, placement: Placement): SandboxProcess {
    // A call that was waiting for memory must not start a process that nobody will end.
    if (this.#isClosed) throw closedDuringCall();
    if (placement === 'built-in') return this.#process(placement, '', 'built-ins');
    const owner = placement === 'alone' ? plugin : placement;
    if (lane !== undefined) return this.#process(owner, `lane ${lane}`, 'lane');
    const slot = this.#slots.get(plugin) ?? (placement === 'alone' ? 0 : this.#turn++ % SHARED_PROCESSES);
    this.#slots.set(plugin, slot);
    return this.#process(owner, String(slot), 'plugins');
  }

  #process(owner: string, slot: string, purpose: Purpose): SandboxProcess {
    const owned = this.#processes.get(owner) ?? new Map<string, SandboxProcess>();
    const sandbox = owned.get(slot) ?? new SandboxProcess(this.#confinement, purpose);
    this.#processes.set(owner, owned.set(slot, sandbox));
    return sandbox;
  }

  #all(): SandboxProcess[] {
    return [...this.#processes.values()].flatMap((owned) => [...owned.values()]);
  }
}
