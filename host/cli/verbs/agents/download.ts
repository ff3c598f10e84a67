// Threat: a server sends the request on to plain HTTP, or from the internet into the local network.
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, SmError } from '../../../errors.ts';
import { classifyAddress } from '../../../runtime/capabilities/network/addresses.ts';
import type { HttpResponse, Network } from '../../../runtime/capabilities/network/transport.ts';

const ATTEMPTS = 3;
const FIRST_PAUSE_MS = 250;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Download {
  url: string;
  headers: Record<string, string>;
  /** For each attempt. */
  timeoutMs: number;
}

/** Only a timeout is tried again. Whatever keeps the server out of reach is the error `unreachable`. */
export async function download(request: Download, network: Network): Promise<HttpResponse> {
  for (let attempt = 1; ; attempt++) {
    const signal = AbortSignal.timeout(request.timeoutMs);
    try {
      return await follow(request, network, signal);
    } catch (error) {
      if (error instanceof SmError) throw error;
      if (!signal.aborted) throw new SmError('unreachable', causeOf(error));
      if (attempt === ATTEMPTS) throw new SmError('unreachable', `it timed out ${ATTEMPTS} times`);
    }
    await sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1));
  }
}

async function follow({ url: first, headers }: Download, network: Network, signal: AbortSignal): Promise<HttpResponse> {
  const refuse = (why: string) => new SmError('redirect-refused', `it redirects ${why}`);
  let url = new URL(first);
  let hasBeenPublic = false;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const addresses = isIP(host) ? [host] : await network.resolve(host);
    const isPublic = addresses.every((address) => classifyAddress(address) === 'public');
    if (hasBeenPublic && !isPublic) throw refuse('to a private or local address');
    hasBeenPublic = isPublic;
    const response = await network.send({ url: url.href, method: 'GET', headers }, addresses, signal);
    if (!REDIRECTS.includes(response.status) || !response.headers.location) return response;
    const next = URL.parse(response.headers.location, url.href);
    if (next?.protocol !== 'https:') throw refuse('to an address that is not HTTPS');
    if (next.username || next.password) throw refuse('to an address with credentials');
    url = next;
  }
  throw refuse(`more than ${MAX_REDIRECTS} times`);
}
