import { availableParallelism } from 'node:os';
import type { Pack } from './pack.ts';
import { SandboxProcess } from './sandbox-process.ts';

/** Built-ins keep a process of their own, so a stranger's crash never costs them a restart. */
export type Placement = 'built-in' | 'shared' | 'alone';

const SHARED_PROCESSES = Math.min(3, Math.max(1, availableParallelism() - 1));

/** Decides which process a plugin lives in. */
export class SandboxPool {
  readonly #shared = new Map<string, SandboxProcess>();
  readonly #byPlugin = new Map<string, SandboxProcess>();
  #turn = 0;

  /** Starts the built-ins' process early, so that it boots while the host does other work. */
  warmUp(): void {
    this.#sharedProcess('built-in').start();
  }

  processFor(plugin: string, placement: Placement): SandboxProcess {
    const sandbox = this.#byPlugin.get(plugin) ?? this.#place(placement);
    this.#byPlugin.set(plugin, sandbox);
    return sandbox;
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
    for (const sandbox of this.#all()) sandbox.close();
  }

  #place(placement: Placement): SandboxProcess {
    if (placement === 'alone') return new SandboxProcess();
    return this.#sharedProcess(placement === 'built-in' ? placement : String(this.#turn++ % SHARED_PROCESSES));
  }

  #sharedProcess(name: string): SandboxProcess {
    const sandbox = this.#shared.get(name) ?? new SandboxProcess();
    this.#shared.set(name, sandbox);
    return sandbox;
  }

  #all(): Set<SandboxProcess> {
    return new Set([...this.#shared.values(), ...this.#byPlugin.values()]);
  }
}
