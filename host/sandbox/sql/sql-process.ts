import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { closeSync, openSync, realpathSync, statSync } from 'node:fs';
import { attempt, messageOf, valueAt } from '../../../sdk/internal/values.ts';
import { distPath } from '../../package-info.ts';
import {
  CAN_LOCK_DOWN,
  type Confinement,
  collectStderr,
  confinedFlags,
  kernelOptions,
  kernelRequired,
  spawnConfined,
} from '../confined-node.ts';
import { decodeFrames, encodeFrame } from '../frames.ts';
import { UNCONFINED_EXIT } from '../kernel/layers.ts';
import { LIMITS } from '../limits.ts';
import { CALL_BYTES, type Tenant } from '../memory-budget.ts';
import { residentBytesOf } from '../resident.ts';
import { journalOf, OWN_MAPS, type Room, type SqlArguments, type SqlReply, type SqlRequest } from './protocol.ts';

/** The host's handle on a plugin's database. The process starts on demand; killing it rolls back what is open. */
export class SqlProcess implements Tenant {
  readonly isBuiltIn = false;
  residentBytes = 0;
  readonly #file: string;
  readonly #prefix: string;
  readonly #confinement: Confinement;
  readonly #quota: Quota;
  readonly #waiting: ((reply: SqlReply) => void)[] = [];
  #child: ChildProcessWithoutNullStreams | undefined;
  #openedFiles = '';
  #inTransaction = false;
  #inCall = false;

  constructor(file: string, tablePrefix: string, confinement: Confinement, quota: Quota) {
    this.#file = file;
    this.#prefix = tablePrefix;
    this.#confinement = confinement;
    this.#quota = quota;
  }

  get isIdle(): boolean {
    return !this.#inCall;
  }

  async send(request: SqlRequest): Promise<unknown> {
    // The process is bound to the very files that it started with, and `sm plugins forget` or `sm db reset` removes those.
    if (this.#child && !this.#inCall && this.#identifyFiles() !== this.#openedFiles) this.stop();
    this.#child ??= this.#start();
    this.#inCall = true;
    if (request.op === 'transaction') this.#inTransaction = request.step === 'begin';
    this.#child.stdin.write(encodeFrame(this.#quota.room(), JSON.stringify(request)));
    const reply = await new Promise<SqlReply>((resolve) => this.#waiting.push(resolve));
    this.#quota.noteSize();
    if ('error' in reply) throw Object.assign(new Error(reply.error.message), { name: reply.error.name });
    return reply.value;
  }

  /** For work outside a plugin's call, which has no other deadline and no memory set aside. */
  sendWithin(timeoutMs: number, request: SqlRequest, signal?: AbortSignal): Promise<unknown> {
    return this.#confinement.memory.within({ bytes: CALL_BYTES, extraBytes: 0 }, signal, async () => {
      signal?.throwIfAborted();
      const timer = setTimeout(() => this.stop(`it did not finish within ${timeoutMs / 1000} s`), timeoutMs);
      const abort = () => this.stop(messageOf(signal?.reason));
      signal?.addEventListener('abort', abort);
      return this.send(request).finally(() => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        this.endOfCall();
      });
    });
  }

  /** Called when a plugin's call is over: nothing of it may go on running or hold a lock. */
  endOfCall(): void {
    if (this.#inTransaction || this.#waiting.length > 0) this.stop('The call ended before its SQL did.');
    this.#inCall = false;
  }

  measure(): number {
    return residentBytesOf(this.#child?.pid) ?? this.residentBytes;
  }

  evict(message: string): void {
    this.stop(`The statement ${message}.`);
  }

  stop(reason = 'The store was closed.'): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#confinement.memory.leave(this);
    this.residentBytes = 0;
    this.#inTransaction = false;
    for (const resolve of this.#waiting.splice(0)) resolve({ error: { name: 'Error', message: reason } });
  }

  #identifyFiles(): string {
    return [this.#file, journalOf(this.#file)].map((path) => statSync(path, { throwIfNoEntry: false })?.ino).join();
  }

  #start(): ChildProcessWithoutNullStreams {
    const child = spawnConfined(sqlCommand(createFiles(this.#file), this.#prefix, kernelOptions(this.#confinement)));
    this.#openedFiles = this.#identifyFiles();
    this.#confinement.memory.enter(this);
    const stderr = collectStderr(child);
    const stop = (reason: string) => child === this.#child && this.stop(reason);
    const read = decodeFrames(
      (header, json) => {
        if (child !== this.#child) return;
        const reply = readReply(json);
        this.residentBytes = Math.max(0, Number(valueAt(header, ['residentBytes'])) || 0);
        this.#waiting.shift()?.(reply);
      },
      () => LIMITS.outputBytes * 4,
    );
    child.stdout.on('data', (chunk: Buffer) => {
      try {
        read(chunk);
      } catch {
        stop('The statement returned too much.');
      }
    });
    child.on('error', (error) => stop(error.message));
    child.on('close', (code) =>
      stop(
        code === UNCONFINED_EXIT
          ? kernelRequired(stderr()).message
          : `The statement was stopped; it may use ${LIMITS.memoryMb} MB of memory.`,
      ),
    );
    return child;
  }
}

/** Asked before each statement, and told after it. */
interface Quota {
  room(): Room;
  noteSize(): void;
}

/** The process can make no file. Returns the database's real path, beside which SQLite looks for the journal. */
function createFiles(database: string): string {
  const create = (path: string) => statSync(path, { throwIfNoEntry: false }) ?? closeSync(openSync(path, 'a'));
  create(database);
  const real = realpathSync.native(database);
  // A read-only folder has no room for one, and needs none.
  attempt(() => create(journalOf(real)));
  return real;
}

export function sqlCommand(file: string, prefix: string, options: string[], moreFlags: string[] = []): string[] {
  const script = distPath('sandbox', 'sql.cjs');
  const ownFile = ['read', 'write'].map((access) => `--allow-fs-${access}=${file}`);
  const flags = confinedFlags(['--allow-worker', `--allow-fs-read=${script}`, ...ownFile, ...moreFlags]);
  const args = [JSON.stringify({ file, prefix, script, flags } satisfies SqlArguments), ...options];
  if (!CAN_LOCK_DOWN) return [...flags, script, ...args];
  const toStartOver = confinedFlags(['--allow-child-process', `--allow-fs-read=${OWN_MAPS}`]);
  return [...toStartOver, distPath('sandbox', 'sql-start.cjs'), ...args];
}

function readReply(json: string): SqlReply {
  const reply: unknown = JSON.parse(json);
  const [name, message] = ['name', 'message'].map((key) => valueAt(reply, ['error', key]));
  return message === undefined
    ? { value: valueAt(reply, ['value']) }
    : { error: { name: String(name), message: String(message) } };
}
