import { isRecord, messageOf } from '../../../sdk/internal/values.ts';
import type { Caller, Method } from './caller.ts';

/** Everything that a guest can ask of the host, by the first word of the method's name. */
const CAPABILITIES = new Map<string, () => Promise<{ methods: Record<string, Method> }>>([
  ['fetch', () => import('./network/fetch.ts')],
  ['readFile', () => import('./read-file.ts')],
  ['runner', () => import('./runner.ts')],
  ['graph', () => import('./graph.ts')],
  ['kv', () => import('./kv-store.ts')],
  ['sql', () => import('./dedicated-store.ts')],
]);

/** Answers one request with JSON. Whatever goes wrong is thrown inside the plugin, not here. */
export async function serveRequest(json: string, caller: Caller): Promise<string> {
  try {
    const request: unknown = JSON.parse(json);
    if (!isRecord(request) || typeof request.method !== 'string' || !isRecord(request.args))
      throw new TypeError('Malformed request.');
    const { methods = {} } = (await CAPABILITIES.get(request.method.split('.')[0] ?? '')?.()) ?? {};
    if (!Object.hasOwn(methods, request.method)) throw new TypeError('There is no such capability.');
    return JSON.stringify({ value: await methods[request.method]?.(request.args, caller) });
  } catch (error) {
    return JSON.stringify({
      error: { name: error instanceof Error ? error.name : 'Error', message: messageOf(error) },
    });
  }
}
