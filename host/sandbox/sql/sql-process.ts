import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { distPath } from '../../package-info.ts';
import { spawnConfined } from '../confined-node.ts';
import { decodeFrames, encodeFrame } from '../frames.ts';
import { LIMITS } from '../limits.ts';
import type { SqlReply, SqlRequest } from './protocol.ts';

/** The host's handle on a plugin's database. The process starts on demand; killing it rolls back what is open. */
export class SqlProcess {
  readonly #file: string;
  readonly #prefix: string;
  readonly #waiting: ((reply: SqlReply) => void)[] = [];
  #child: ChildProcessWithoutNullStreams | undefined;
  #inTransaction = false;

  constructor(file: string, tablePrefix: string) {
    this.#file = file;
    this.#prefix = tablePrefix;
  }

  async send(request: SqlRequest): Promise<unknown> {
    if (request.op === 'transaction') this.#inTransaction = request.step === 'begin';
    this.#child ??= this.#start();
    this.#child.stdin.write(encodeFrame({}, JSON.stringify(request)));
    const reply = await new Promise<SqlReply>((resolve) => this.#waiting.push(resolve));
    if ('error' in reply) throw Object.assign(new Error(reply.error.message), { name: reply.error.name });
    return reply.value;
  }

  /** For work outside a plugin's call, which has no other deadline. */
  async sendWithin(timeoutMs: number, request: SqlRequest): Promise<unknown> {
    const timer = setTimeout(() => this.stop(`it did not finish within ${timeoutMs / 1000} s`), timeoutMs);
    return this.send(request).finally(() => clearTimeout(timer));
  }

  /** Called when a plugin's call is over: nothing of it may go on running or hold a lock. */
  endOfCall(): void {
    if (this.#inTransaction || this.#waiting.length > 0) this.stop('The call ended before its SQL did.');
  }

  stop(reason = 'The store was closed.'): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#inTransaction = false;
    for (const resolve of this.#waiting.splice(0)) resolve({ error: { name: 'Error', message: reason } });
  }

  #start(): ChildProcessWithoutNullStreams {
    const script = distPath('sandbox', 'sql.cjs');
    const ownFile = ['read', 'write'].map((access) => `--allow-fs-${access}=${this.#file}`);
    const child = spawnConfined(
      script,
      ['--allow-worker', `--allow-fs-read=${script}`, ...ownFile],
      [this.#file, this.#prefix],
    );
    const stop = (reason: string) => child === this.#child && this.stop(reason);
    const read = decodeFrames(
      (_header, json) => child === this.#child && this.#waiting.shift()?.(JSON.parse(json)),
      () => LIMITS.outputBytes * 4,
    );
    child.stderr.resume();
    child.stdout.on('data', (chunk: Buffer) => {
      try {
        read(chunk);
      } catch {
        stop('The statement returned too much.');
      }
    });
    child.on('error', (error) => stop(error.message));
    child.on('close', () => stop(`The statement was stopped; it may use ${LIMITS.memoryMb} MB of memory.`));
    return child;
  }
}
