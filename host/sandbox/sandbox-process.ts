import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { isRecord, once } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { distPath } from '../package-info.ts';
import { findAddon, sandboxUnavailable } from './addon.ts';
import { spawnConfined } from './confined-node.ts';
import { decodeFrames, encodeFrame } from './frames.ts';
import { LIMITS, MB } from './limits.ts';
import type { Pack } from './pack.ts';
import { type CallLimits, type FailureReason, type HostMessage, isSandboxMessage } from './protocol.ts';

export interface SandboxCall {
  /** Calls with the same `plugin` share an isolate, and those with the same `module` a context. */
  plugin: string;
  module: string;
  code(): string;
  request: string;
  pack?: Pack | undefined;
  limits: CallLimits;
  env: Record<string, string>;
  fixedClock: boolean;
  /** Resolves to the JSON of the answer, and never rejects. */
  onRequest(request: string): Promise<string>;
  onLog(line: string): void;
  onEnvRead(name: string): void;
}

export type SandboxOutcome =
  | { ok: true; ms: number; memoryBytes: number; result: string }
  | { ok: false; ms: number; reason: FailureReason; message: string; stack?: string };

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

/** Supervises one process. When it dies, the running call is the culprit and the waiting ones go to a new process. */
export class SandboxProcess {
  readonly #pending: Pending[] = [];
  readonly #modules = new Map<string, Set<string>>();
  readonly #packs = new Set<number>();
  #child: ChildProcessWithoutNullStreams | undefined;
  #ready = false;
  #nextId = 1;
  #deadline: NodeJS.Timeout | undefined;

  call(call: SandboxCall): Promise<SandboxOutcome> {
    return new Promise((resolve, reject) => {
      const pending = { id: this.#nextId++, call, resolve, reject };
      this.start();
      this.#submit(pending);
      if (this.#pending.push(pending) === 1) this.#armDeadline();
    });
  }

  start(): void {
    if (this.#child) return;
    const flags = ['--no-node-snapshot', '--allow-addons', `--allow-fs-read=${distPath('sandbox')}`];
    const child = spawnConfined(distPath('sandbox', 'process.cjs'), flags, [addon()]);
    this.#child = child;
    this.#ready = false;
    const ifCurrent = (act: () => void) => child === this.#child && act();
    const read = decodeFrames(
      (header, payload) => ifCurrent(() => this.#receive(header, payload)),
      () => (this.#pending[0]?.call.limits.outputBytes ?? 0) * 3 + MB,
    );
    let stderr = '';
    child.stderr.on('data', (chunk: Buffer) => {
      if (stderr.length < 4000) stderr += chunk.toString();
    });
    child.stdout.on('data', (chunk: Buffer) => {
      try {
        read(chunk);
      } catch {
        ifCurrent(() => this.#restart('output', 'sent a message that breaks the sandbox protocol'));
      }
    });
    child.on('error', (error) => ifCurrent(() => this.#onDeath(error.message, '')));
    child.on('close', (code, signal) => ifCurrent(() => this.#onDeath(signal ?? `exit code ${code}`, stderr)));
  }

  dropPack(id: number): void {
    if (this.#packs.delete(id)) this.#send({ type: 'drop-pack', id });
  }

  dropPlugin(plugin: string): void {
    if (this.#modules.delete(plugin)) this.#send({ type: 'drop-plugin', plugin });
  }

  /** The next call starts a new process. */
  stopIfIdle(): void {
    if (this.#pending.length === 0) this.#kill();
  }

  close(): void {
    this.#kill();
    for (const { reject } of this.#pending.splice(0))
      reject(new SmError('closed', 'The project was closed during a call.'));
  }

  #submit({ id, call }: Pending): void {
    const { plugin, module, pack, limits, env, fixedClock } = call;
    const modules = this.#modules.get(plugin) ?? new Set();
    if (!modules.has(module)) this.#send({ type: 'module', plugin, module }, call.code());
    this.#modules.set(plugin, modules.add(module));
    if (pack && !this.#packs.has(pack.id)) {
      this.#child?.stdin.write(pack.frame());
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
      this.#armDeadline();
      return;
    }
    const running = this.#pending[0];
    if (running?.id !== message.id) throw new TypeError('not about the running call');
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
        this.#finish({ ok: false, ms: message.ms, reason: message.reason, ...readError(payload) });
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

  #onDeath(how: string, stderr: string): void {
    if (this.#ready) {
      if (/out of memory|Fatal JavaScript invalid size/i.test(stderr)) this.#restart('memory', 'ran out of memory');
      else this.#restart('crash', `was running when its sandbox process ended (${how})`);
      return;
    }
    this.#kill();
    const error = sandboxUnavailable(/^\w*Error\b.*/m.exec(stderr)?.[0] ?? how);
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
    this.#modules.clear();
    this.#packs.clear();
  }
}

function readError(json: string): { message: string; stack?: string } {
  return toGuestError(JSON.parse(json));
}

export function toGuestError(error: unknown): { message: string; stack?: string } {
  if (!isRecord(error) || typeof error.message !== 'string') return { message: 'threw something that is not an error' };
  const name = typeof error.name === 'string' && error.name !== 'Error' ? `${error.name.slice(0, 100)}: ` : '';
  const message = name + error.message.slice(0, 2000);
  return typeof error.stack === 'string' ? { message, stack: error.stack.slice(0, 8000) } : { message };
}
