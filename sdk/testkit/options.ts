import type { Runner } from '../contexts.ts';
import type { FetchInit, Setup } from './protocol.ts';

/** A path or a file URL, such as `new URL('..', import.meta.url)`. */
export type PluginFolder = string | { href: string };

/** As much of a `Response` as is used, so that these types need neither the DOM's nor Node's. */
interface FetchResponse {
  status: number;
  statusText: string;
  headers: { forEach(visit: (value: string, name: string) => void): void };
  arrayBuffer(): Promise<ArrayBuffer>;
}

export interface Mocks {
  /** Answers the requests that the host has allowed. */
  fetch?: (url: string, init: FetchInit) => FetchResponse | Promise<FetchResponse>;
  /** Stands in for the model. */
  runner?: Runner;
}

export interface SandboxOptions extends Setup, Mocks {}

/** The part that can be sent to another process. */
export function setupOf({ fetch: _fetch, runner: _runner, ...setup }: SandboxOptions): Setup {
  return setup;
}
