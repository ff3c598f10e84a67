// The part of the Fetch standard that a hook needs. The host makes the request, and decides whether it may.
import { parse, request } from './bridge.ts';
import { timerGlobals } from './timers.ts';

type HeadersInit = Iterable<[string, string]> | Record<string, string>;

interface RequestInit {
  method?: string;
  headers?: HeadersInit;
  body?: unknown;
  redirect?: string;
  signal?: AbortSignal;
}

interface Reply {
  url: string;
  status: number;
  statusText: string;
  redirected: boolean;
  headers: [string, string][];
  base64: string;
}

class Headers extends Map<string, string> {
  constructor(init: HeadersInit = {}) {
    super();
    for (const [name, value] of Symbol.iterator in init ? (init as Iterable<[string, string]>) : Object.entries(init)) {
      this.append(name, value);
    }
  }
  append(name: string, value: string): void {
    this.set(name, this.has(name) ? `${this.get(name)}, ${value}` : value);
  }
  override set(name: string, value: string): this {
    return super.set(name.toLowerCase(), String(value));
  }
  override get(name: string): string {
    return super.get(name.toLowerCase()) ?? (null as never);
  }
  override has(name: string): boolean {
    return super.has(name.toLowerCase());
  }
  override delete(name: string): boolean {
    return super.delete(name.toLowerCase());
  }
}

class AbortSignal {
  aborted = false;
  reason: unknown;
  readonly #listeners = new Set<() => void>();

  static timeout(ms: number): AbortSignal {
    const signal = new AbortSignal();
    timerGlobals.setTimeout(() => AbortSignal.fire(signal, namedError('TimeoutError', 'The operation timed out.')), ms);
    return signal;
  }
  static fire(signal: AbortSignal, reason: unknown): void {
    if (signal.aborted) return;
    Object.assign(signal, { aborted: true, reason });
    for (const listener of signal.#listeners) listener();
  }
  addEventListener(_type: string, listener: () => void): void {
    this.#listeners.add(listener);
  }
  removeEventListener(_type: string, listener: () => void): void {
    this.#listeners.delete(listener);
  }
  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }
}

class AbortController {
  readonly signal = new AbortSignal();
  abort(reason: unknown = namedError('AbortError', 'The operation was aborted.')): void {
    AbortSignal.fire(this.signal, reason);
  }
}

function namedError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}

function encodeBody(body: unknown, headers: Headers): { text?: string; base64?: string } {
  if (body === undefined || body === null) return {};
  if (body instanceof ArrayBuffer) return { base64: new Uint8Array(body).toBase64() };
  if (ArrayBuffer.isView(body))
    return { base64: new Uint8Array(body.buffer, body.byteOffset, body.byteLength).toBase64() };
  const isForm = typeof body === 'object' && body instanceof URLSearchParams;
  const type = isForm ? 'application/x-www-form-urlencoded' : 'text/plain';
  if (!headers.has('content-type')) headers.set('content-type', `${type};charset=UTF-8`);
  return { text: String(body) };
}

let nextFetchId = 1;

async function fetch(url: unknown, { method = 'GET', redirect = 'follow', signal, ...init }: RequestInit = {}) {
  signal?.throwIfAborted();
  const id = nextFetchId++;
  const headers = new Headers(init.headers);
  const body = encodeBody(init.body, headers);
  const answer = request<Reply>('fetch', { id, url: String(url), method, redirect, headers: [...headers], ...body });
  signal?.addEventListener('abort', () => void request('fetch.abort', { id }));
  const { base64, ...reply } = await answer.catch((error: unknown) =>
    Promise.reject(signal?.aborted ? signal.reason : error),
  );
  const bytes = async () => Uint8Array.fromBase64(base64);
  const text = async () => new TextDecoder().decode(await bytes());
  return {
    ...reply,
    ok: reply.status >= 200 && reply.status < 300,
    headers: new Headers(reply.headers),
    bytes,
    text,
    arrayBuffer: async () => (await bytes()).buffer,
    json: async (): Promise<unknown> => parse(await text()),
  };
}

export const fetchGlobals = { fetch, Headers, AbortController, AbortSignal };
