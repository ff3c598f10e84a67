// The guest's side of the one function that leads out.
import type { LibraryName, Send } from '../guest-protocol.ts';
import { LIMITS } from '../limits.ts';

// Taken before the plugin runs, so that a library which patches these does not break the protocol.
export const { parse, stringify } = JSON;
// biome-ignore lint/security/noGlobalEval: running the plugin is this context's purpose.
export const evaluate: (source: string) => unknown = eval;

export let send: Send;

export function connect(sendOut: Send): void {
  send = sendOut;
}

interface Request {
  json: string;
  /** Made at the call, so that its stack points into the plugin. */
  error: Error;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

type Answer = { value: unknown } | { error: { name: string; message: string } };

const open = new Map<number, Request>();
const waiting: Request[] = [];
let onSettled: (() => void) | undefined;

/** Asks the host to use a capability. */
export function request<T>(method: string, args: object): Promise<T> {
  return new Promise((resolve, reject) => {
    waiting.push({ json: stringify({ method, args }), error: new Error(), resolve, reject });
    sendWaiting();
  });
}

function sendWaiting(): void {
  while (open.size < LIMITS.openRequests / 4) {
    const next = waiting.shift();
    if (!next) return;
    open.set(Number(send('request', next.json)), next);
  }
}

export function onAnswer(json: string): void {
  const [ticket, answer] = parse(json) as [number, Answer];
  const asked = open.get(ticket);
  open.delete(ticket);
  if ('error' in answer) asked?.reject(Object.assign(asked.error, answer.error));
  else asked?.resolve(answer.value);
  sendWaiting();
  if (open.size === 0) onSettled?.();
}

export async function requestsSettled(): Promise<void> {
  while (open.size > 0) {
    await new Promise<void>((resolve) => {
      onSettled = resolve;
    });
  }
}

const libraries = new Map<LibraryName, Record<string, unknown>>();

export function library(name: LibraryName): Record<string, unknown> {
  const exports = libraries.get(name) ?? (evaluate(send('library', name)) as Record<string, unknown>);
  libraries.set(name, exports);
  return exports;
}
