import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { messageOf, once } from '../../sdk/internal/values.ts';
import { distPath } from '../package-info.ts';
import { findAddon, sandboxUnavailable } from './addon.ts';
import { closedDuringCall, type SandboxCall, type SandboxOutcome, toGuestError } from './call.ts';
import {
  type Confinement,
  collectStderr,
  confinedFlags,
  kernelOptions,
  kernelRequired,
  spawnConfined,
} from './confined-node.ts';
import { decodeFrames, encodeFrame } from './frames.ts';
import { type MissingLayers, UNCONFINED_EXIT } from './kernel/layers.ts';
import { LIMITS, MB, SMALL_OWN_NURSERY } from './limits.ts';
import type { Tenant } from './memory-budget.ts';
import { type FailureReason, type HostMessage, isSandboxMessage } from './protocol.ts';
import { residentBytesOf } from './resident.ts';

interface Pending {
  id: number;
  call: SandboxCall;
  resolve(outcome: SandboxOutcome): void;
  reject(error: Error): void;
}

/** The process enforces deadlines itself. The host's own is for a process that has stopped answering. */
const GRACE_MS = 1_000;
const STARTUP_MS = 20_000;

const addon = once(findAddon);

export type Purpose = 'built-ins' | 'plugins' | 'lane';

/**
 * Lanes keep every core busy, so V8's helper threads would only take turns with them, and each lane optimises the same
 * code over again: the quicker compiler, sooner, does least work in all. The sizes spare a parser most collections.
 */
const FOR_A_LANE = [
  '--single-threaded',
  '--no-turbofan',
  '--invocation-count-for-maglev=200',
  `--min-semi-space-size=${LIMITS.laneSemiSpaceMb}`,
  `--max-semi-space-size=${LIMITS.laneSemiSpaceMb}`,
  `--initial-old-space-size=${LIMITS.memoryMb * 0.75}`,
];

export function sandboxCommand(options: string[], purpose: Purpose = 'plugins'): string[] {
  const flags = confinedFlags(['--no-node-snapshot', '--allow-addons', `--allow-fs-read=${distPath('sandbox')}`]);
  return [
    ...flags,
    ...(purpose === 'lane' ? FOR_A_LANE : [SMALL_OWN_NURSERY]),
    distPath('sandbox', 'process.cjs'),
    addon(),
    ...options,
  ];
}

/** Supervises one process. When it dies, the running call is the culprit and the waiting ones go to a new process. */
export class SandboxProcess implements Tenant {
  readonly isBuiltIn: boolean;
  residentBytes = 0;
  missingLayers: MissingLayers | undefined;
  readonly #confinement: Confinement;
  readonly #purpose: Purpose;
  readonly #pending: Pending[] = [];
  readonly #modules = new Map<string, Set<string>>();
  readonly #packs = new Set<number>();
  #child: ChildProcessWithoutNullStreams | undefined;
  #ready = false;
  #nextId = 1;
  #deadline: NodeJS.Timeout | undefined;

  constructor(confinement: Confinement, purpose: Purpose = 'plugins') {
    this.#confinement = confinement;
    this.#purpose = purpose;
    this.isBuiltIn = purpose === 'built-ins';
  }

  get isIdle(): boolean {
    return this.#pending.length === 0;
  }

  call(call: SandboxCall): Promise<SandboxOutcome> {
    const abort = () => this.#dropAborted();
    return new Promise<SandboxOutcome>((resolve, reject) => {
      call.signal?.throwIfAborted();
      const pending = { id: this.#nextId++, call, resolve, reject };
      this.start();
      this.#submit(pending);
      call.signal?.addEventListener('abort', abort);
      if (this.#pending.push(pending) === 1) this.#armDeadline();
    }).finally(() => call.signal?.removeEventListener('abort', abort));
  }

  start(): void {
    if (this.#child) return;
    const child = spawnConfined(sandboxCommand(kernelOptions(this.#confinement), this.#purpose));
    this.#confinement.memory.enter(this);
    this.#child = child;
    this.#ready = false;
    const ifCurrent = (act: () => void) => child === this.#child && act();
    const read = decodeFrames(
      (header, payload) => ifCurrent(() => this.#receive(header, payload)),
      () => (this.#pending[0]?.call.limits.outputBytes ?? 0) * 3 + MB,
    );
    const stderr = collectStderr(child);
    child.stdout.on('data', (chunk: Buffer) => {
      try {
        read(chunk);
      } catch {
        ifCurrent(() => this.#restart('output', 'sent a message that breaks the sandbox protocol'));
      }
    });
    child.on('error', (error) => ifCurrent(() => this.#onDeath(error.message, '')));
    child.on('close', (code, signal) => ifCurrent(() => this.#onDeath(signal ?? `exit code ${code}`, stderr(), code)));
  }

  dropPack(id: number): void {
    if (this.#packs.delete(id)) this.#send({ type: 'drop-pack', id });
  }

  dropPlugin(plugin: string): void {
    if (this.#modules.delete(plugin)) this.#send({ type: 'drop-plugin', plugin });
  }

  measure(): number {
    return residentBytesOf(this.#child?.pid) ?? this.residentBytes;
  }

  evict(message: string): void {
    this.#restart('memory', message);
  }

  close(): void {
    this.#kill();
    for (const { reject } of this.#pending.splice(0)) reject(closedDuringCall());
  }

  /** The process has been sent these calls already, so it goes with them. */
  #dropAborted(): void {
    const aborted = this.#pending.filter(({ call }) => call.signal?.aborted);
    for (const pending of aborted) {
      this.#pending.splice(this.#pending.indexOf(pending), 1);
      pending.resolve({ ok: false, ms: 0, reason: 'timeout', message: messageOf(pending.call.signal?.reason) });
    }
    if (aborted.length > 0) this.#replace();
  }

  #submit({ id, call }: Pending): void {
    const { plugin, module, pack, limits, env, fixedClock } = call;
    const modules = this.#modules.get(plugin) ?? new Set();
    if (!modules.has(module)) this.#send({ type: 'module', plugin, module }, call.code());
    this.#modules.set(plugin, modules.add(module));
    if (pack && !this.#packs.has(pack.id)) {
      for (const frame of pack.frames) this.#child?.stdin.write(frame);
      this.#packs.add(pack.id);
    }
    this.#send({ type: 'call', id, plugin, module, pack: pack?.id, limits, env, fixedClock }, call.request);
  }

  #send(message: HostMessage, payload?: string): void {
    this.#child?.stdin.write(encodeFrame(message, payload));
  }

  #receive(message: unknown, payload: string): void {
    if (!isSandboxMessage(message)) throw new TypeError('not a message');
    if (message.type === 'ready') {
      if (this.#ready) throw new TypeError('ready twice');
      this.#ready = true;
      this.missingLayers = JSON.parse(payload);
      this.#armDeadline();
      return;
    }
    const running = this.#pending[0];
    if (running?.id !== message.id) throw new TypeError('not about the running call');
    if (message.type === 'done' || message.type === 'failed') this.residentBytes = message.residentBytes;
    switch (message.type) {
      case 'request': {
        const answer = { type: 'answer', id: message.id, ticket: message.ticket } as const;
        void running.call.onRequest(payload).then((json) => this.#pending[0] === running && this.#send(answer, json));
        break;
      }
      case 'log':
        running.call.onLog(payload);
        break;
      case 'env':
        running.call.onEnvRead(payload);
        break;
      case 'done':
        this.#finish({ ok: true, ms: message.ms, memoryBytes: message.memoryBytes, result: payload });
        break;
      case 'failed':
        this.#finish({ ok: false, ms: message.ms, reason: message.reason, ...toGuestError(JSON.parse(payload)) });
        if (message.fatal) this.#replace();
        break;
    }
  }

  #finish(outcome: SandboxOutcome): void {
    this.#pending.shift()?.resolve(outcome);
    this.#armDeadline();
  }

  #armDeadline(): void {
    clearTimeout(this.#deadline);
    const limits = this.#pending[0]?.call.limits;
    if (!limits) return;
    const ms = this.#ready
      ? (limits.loadTimeoutMs + limits.timeoutMs) * LIMITS.busyMachineFactor + (limits.waitMs ?? 0) + GRACE_MS
      : STARTUP_MS;
    const wait = (delay: number, then: () => void) => {
      this.#deadline = setTimeout(then, Math.min(delay, 2 ** 31 - 1));
    };
    // The second wait lets a host that was itself busy exchange what has piled up before it judges.
    wait(ms, () =>
      wait(1_000, () =>
        this.#ready ? this.#restart('timeout', 'stopped answering', ms) : this.#onDeath('no answer', ''),
      ),
    );
  }

  #onDeath(how: string, stderr: string, exitCode?: number | null): void {
    if (this.#ready) {
      if (/out of memory|Fatal JavaScript invalid size/i.test(stderr)) this.#restart('memory', 'ran out of memory');
      else this.#restart('crash', `was running when its sandbox process ended (${how})`);
      return;
    }
    this.#kill();
    const error =
      exitCode === UNCONFINED_EXIT
        ? kernelRequired(stderr)
        : sandboxUnavailable(/^\w*Error\b.*/m.exec(stderr)?.[0] ?? how);
    for (const { reject } of this.#pending.splice(0)) reject(error);
  }

  #restart(reason: FailureReason, message: string, ms = 0): void {
    this.#finish({ ok: false, ms, reason, message });
    this.#replace();
  }

  #replace(): void {
    this.#kill();
    if (this.#pending.length === 0) return;
    this.start();
    for (const pending of this.#pending) this.#submit(pending);
    this.#armDeadline();
  }

  #kill(): void {
    clearTimeout(this.#deadline);
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#confinement.memory.leave(this);
    this.residentBytes = 0;
    this.#modules.clear();
    this.#packs.clear();
  }
}
