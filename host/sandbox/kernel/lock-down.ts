// Threat: an exploit of V8 or SQLite that reaches native code. The process gives up, for good, whatever its work does
// not need, before it reads its first message.
import { writeSync } from 'node:fs';
import { messageOf, once } from '../../../sdk/internal/values.ts';
import { type Kernel, openKernel, struct } from './kernel.ts';
import { describeMissing, type KernelLayer, type MissingLayers, REQUIRE_KERNEL, UNCONFINED_EXIT } from './layers.ts';

const RESOURCES = { fileBytes: 1, coreBytes: 4, openFiles: 7, lockedBytes: 8, queuedSignals: 11 } as const;
const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

/** Applies one layer after another, and notes why those that this machine lacks are off. */
export class LockDown {
  readonly missing: MissingLayers;
  readonly #open = once(openKernel);
  #kernel: Kernel | undefined;

  constructor(missing: MissingLayers = {}) {
    this.missing = { ...missing };
  }

  apply(layer: KernelLayer, work: (kernel: Kernel) => unknown): void {
    if (this.missing[layer] !== undefined) return;
    try {
      this.#kernel = this.#open();
      work(this.#kernel);
    } catch (error) {
      this.missing[layer] = messageOf(error);
    }
  }

  /** `needed` are the layers that this kind of process relies on. */
  finish(needed: KernelLayer[]): void {
    this.#kernel?.close();
    const lacking = needed.filter((layer) => this.missing[layer] !== undefined);
    if (lacking.length === 0 || !process.argv.includes(REQUIRE_KERNEL)) return;
    writeSync(2, describeMissing(Object.fromEntries(lacking.map((layer) => [layer, this.missing[layer]]))));
    process.exit(UNCONFINED_EXIT);
  }
}

/** Memory is left out: V8 reserves far more than it uses, so the host watches what is really resident instead. */
export function limitResources(kernel: Kernel, fileBytes: number): void {
  const limits = { fileBytes, coreBytes: 0, openFiles: 64, lockedBytes: 0, queuedSignals: 64 };
  for (const [name, resource] of Object.entries(RESOURCES)) {
    const present = struct(0, 0);
    kernel.call('prlimit64', 0, resource, 0, present);
    const ceiling = Number(new BigUint64Array(present.buffer)[1]);
    const limit = Math.min(limits[name as keyof typeof limits], ceiling);
    kernel.call('prlimit64', 0, resource, struct(limit, limit), 0);
  }
  kernel.call('prctl', PR_SET_PDEATHSIG, SIGKILL);
}
