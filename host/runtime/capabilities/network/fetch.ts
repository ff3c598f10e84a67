// Threat: a plugin sends data to a host that it did not declare, or reaches the local network through a
// redirect or a name that resolves there. Every hop is checked.
import { isIP } from 'node:net';
import { messageOf } from '../../../../sdk/internal/values.ts';
import { type Caller, type Method, textArgument } from '../caller.ts';
import { classifyAddress } from './addresses.ts';
import { originOf } from './permission.ts';
import { type HttpRequest, type HttpResponse, type Network, realNetwork } from './transport.ts';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** These would choose another site behind the same address, or change how the connection is used. */
const FORBIDDEN_HEADERS = /^(host|connection|upgrade|content-length|transfer-encoding|te|expect|proxy-.*)$/;
const CREDENTIAL_HEADERS = /^(authorization|cookie)$/;

const aborters = new WeakMap<Caller, Map<unknown, AbortController>>();

async function fetch(args: Record<string, unknown>, caller: Caller): Promise<unknown> {
  const network = caller.environment.network ?? realNetwork;
  const aborter = new AbortController();
  const open = aborters.get(caller) ?? new Map<unknown, AbortController>();
  aborters.set(caller, open.set(args.id, aborter));
  const signal = AbortSignal.any([caller.signal, aborter.signal]);
  try {
    let request = readRequest(args);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const addresses = await checkedAddresses(request, caller, network);
      const response = await network.send(request, addresses, signal).catch((error: unknown) => failed(request, error));
      if (!REDIRECTS.includes(response.status) || !response.headers.location || args.redirect === 'manual') {
        const { body, headers, ...status } = response;
        return {
          ...status,
          url: request.url,
          redirected: redirects > 0,
          headers: Object.entries(headers),
          base64: body.toString('base64'),
        };
      }
      if (args.redirect === 'error') failed(request, 'it redirects');
      request = redirected(request, response);
    }
    return failed(request, `more than ${MAX_REDIRECTS} redirects`);
  } finally {
    open.delete(args.id);
  }
}

/** Errors name the origin only, since the rest of an address is often a secret. */
function failed(request: HttpRequest, cause: unknown): never {
  throw new TypeError(`fetch of ${new URL(request.url).origin} failed: ${messageOf(cause)}`);
}

function readRequest(args: Record<string, unknown>): HttpRequest {
  const url = URL.parse(textArgument(args, 'url'));
  if (!url)
    throw new TypeError(
      'fetch needs a full URL. If it comes from `process.env`, is the variable set and in `security.env`?',
    );
  const method = textArgument(args, 'method').toUpperCase();
  if (!/^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/.test(method))
    throw new TypeError('fetch does not support this method.');
  const given = (Array.isArray(args.headers) ? args.headers : []).map(
    ([name, value]) => [String(name).toLowerCase(), String(value)] as const,
  );
  const headers = {
    'user-agent': 'skill-map-host',
    ...Object.fromEntries(given.filter(([name]) => !FORBIDDEN_HEADERS.test(name))),
  };
  const text = typeof args.text === 'string' ? Buffer.from(args.text) : undefined;
  return {
    url: url.href,
    method,
    headers,
    body: typeof args.base64 === 'string' ? Buffer.from(args.base64, 'base64') : text,
  };
}

async function checkedAddresses(request: HttpRequest, caller: Caller, network: Network): Promise<string[]> {
  const url = new URL(request.url);
  const origin = /^https?:$/.test(url.protocol) ? url.origin : url.protocol;
  const refuse = (why: string) => caller.refuse('network', origin, why);
  if (!caller.isOfKind('hook', 'action'))
    refuse('`fetch` needs `security.network`, which is only for hooks and actions.');
  if (!caller.granted.network?.some((entry) => originOf(entry) === origin))
    refuse(`${origin} is not in \`security.network\` in plugin.json.`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // With a final dot it is the same host, and a policy must see it so.
  const details = { url: url.href, origin, host: host.replace(/\.$/, ''), path: url.pathname, method: request.method };
  // Before the lookup, which is itself a message to the outside.
  const { refusal, audits } = await caller.judge('network.fetch', { request: details });
  for (const policy of audits) caller.record('network', origin, 'audited', `policy ${policy}`);
  if (refusal) refuse(refusal);
  const addresses = isIP(host) ? [host] : await network.resolve(host).catch((error: unknown) => failed(request, error));
  const expected = host === 'localhost' ? 'loopback' : 'public';
  if (!isIP(host) && addresses.some((address) => classifyAddress(address) !== expected)) {
    refuse(
      `${host} resolves to a private or local address. To allow one, put the address itself in \`security.network\`.`,
    );
  }
  caller.record('network', origin, 'allowed');
  return addresses;
}

function redirected(request: HttpRequest, { status, headers }: HttpResponse): HttpRequest {
  const url =
    URL.parse(headers.location ?? '', request.url) ?? failed(request, 'it redirects to something that is not a URL');
  const becomesGet = status === 303 || (status < 303 && request.method === 'POST');
  const changesOrigin = url.origin !== new URL(request.url).origin;
  const kept = Object.entries(request.headers).filter(
    ([name]) => !(changesOrigin && CREDENTIAL_HEADERS.test(name)) && !(becomesGet && name.startsWith('content-')),
  );
  return {
    ...request,
    url: url.href,
    headers: Object.fromEntries(kept),
    ...(becomesGet && { method: 'GET', body: undefined }),
  };
}

export const methods: Record<string, Method> = {
  fetch,
  'fetch.abort': ({ id }, caller) => aborters.get(caller)?.get(id)?.abort(),
};
