// The real host, in a child process on the pinned Node, with the test standing in for the network and the model.
import { fork } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NO_RUNTIME, ownNodeFits, pinnedNode } from '../internal/pinned-node.cjs';
import { Channel, FaultError, type Message } from './channel.ts';
import type { Mocks, PluginFolder } from './options.ts';
import type { FetchInit, FetchReply, HostMethods, TestMethods } from './protocol.ts';

export class HostProcess {
  readonly logs: string[] = [];
  readonly requests: (FetchInit & { url: string })[] = [];
  readonly #child;
  readonly #channel: Channel<HostMethods, TestMethods>;
  readonly #ended: Promise<void>;
  #queue: Promise<unknown> = Promise.resolve();

  constructor({ fetch, runner }: Mocks) {
    const execPath = pinnedNode() ?? (ownNodeFits() ? process.execPath : undefined);
    if (!execPath) throw new Error(NO_RUNTIME);
    // The test runner's own flags and loaders are not for the host.
    const { NODE_OPTIONS: _options, ...env } = process.env;
    const child = fork(resolve(dirname(fileURLToPath(import.meta.url)), 'test-host.js'), {
      execPath,
      execArgv: [],
      env,
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child = child;
    this.#channel = new Channel<HostMethods, TestMethods>((message) => child.send(message, () => {}), {
      log: (line) => void this.logs.push(line),
      fetch: (url, init) => {
        this.requests.push({ url, ...init });
        return answerFetch(fetch, url, init);
      },
      runner(call) {
        if (!runner) throw new Error('The test gave no `runner`.');
        return runner.run(call);
      },
    });
    child.on('message', (message: Message) => this.#channel.receive(message));
    this.#ended = new Promise<string>((done) => {
      child.on('error', (error) => done(`The host could not be started: ${error.message}`));
      child.on('exit', (code, signal) => done(`The host ended unexpectedly (${signal ?? `exit code ${code}`}).`));
    }).then((reason) => this.#channel.end(reason));
  }

  /** Calls take turns, since they share one project. */
  async call<Name extends keyof HostMethods>(method: Name, ...args: Parameters<HostMethods[Name]>) {
    const turn = this.#queue.then(() => this.#keepingAlive(() => this.#channel.call(method, ...args)));
    this.#queue = turn.catch(() => {});
    try {
      return await turn;
    } catch (error) {
      throw error instanceof FaultError ? withPluginFrames(error) : error;
    }
  }

  close(): Promise<void> {
    this.#channel.end('The plugin has been closed.');
    if (this.#child.connected) this.#child.disconnect();
    return this.#queue.then(() => this.#keepingAlive(() => this.#ended));
  }

  /** An idle host does not keep the test's process alive, so forgetting `close` hangs nothing. */
  async #keepingAlive<T>(work: () => Promise<T>): Promise<T> {
    this.#child.ref();
    try {
      return await work();
    } finally {
      this.#child.unref();
      this.#child.channel?.unref();
    }
  }
}

/** Test runners show the first frames of a stack, so the plugin's own go above the test's. */
function withPluginFrames({ message, frames }: FaultError): Error {
  const error = new Error(message);
  const header = `Error: ${message}`;
  error.stack = header + frames.map((frame) => `\n    ${frame}`).join('') + (error.stack ?? '').slice(header.length);
  return error;
}

async function answerFetch(mock: Mocks['fetch'], url: string, init: FetchInit): Promise<FetchReply> {
  if (!mock) throw new Error('the test gave no `fetch`, and a test never reaches the real network');
  const response = await mock(url, init);
  if (typeof response?.arrayBuffer !== 'function') throw new TypeError("the test's `fetch` must return a Response");
  const headers: Record<string, string> = {};
  response.headers.forEach((value, name) => {
    headers[name] = value;
  });
  const { status, statusText } = response;
  return { status, statusText, headers, body: new Uint8Array(await response.arrayBuffer()) };
}

export function pathOf(folder: PluginFolder): string {
  if (typeof folder === 'string') return folder.startsWith('file:') ? fileURLToPath(folder) : resolve(folder);
  if (typeof folder?.href === 'string') return fileURLToPath(folder.href);
  throw new TypeError("Name the plugin's folder, as a path or a file URL.");
}

/** For helpers that need a host only while they run. */
export async function withHost<T>(mocks: Mocks, work: (host: HostProcess) => Promise<T>): Promise<T> {
  const host = new HostProcess(mocks);
  try {
    return await work(host);
  } finally {
    await host.close();
  }
}
