import { lookup } from 'node:dns/promises';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';

export interface HttpRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer | undefined;
}

export interface HttpResponse {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Buffer;
}

export interface Network {
  resolve(hostname: string): Promise<string[]>;
  /** Makes one request, to one of `addresses` and no other, and follows no redirect. */
  send(request: HttpRequest, addresses: string[], signal: AbortSignal): Promise<HttpResponse>;
}

const MAX_RESPONSE_BYTES = 8 * 1024 * 1024;

export const realNetwork: Network = {
  resolve: async (hostname) => (await lookup(hostname, { all: true })).map(({ address }) => address),

  async send({ url, method, headers, body }, addresses, signal) {
    // Resolving the name again could give another answer than the one that was checked.
    const checked = addresses.map((address) => ({ address, family: isIP(address) }));
    const pinned: LookupFunction = (_hostname, _options, done) => done(null, checked);
    const options = { method, headers, signal, lookup: pinned, autoSelectFamily: true, agent: false };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      (url.startsWith('https:') ? httpsRequest : httpRequest)(url, options, resolve).on('error', reject).end(body);
    });
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > MAX_RESPONSE_BYTES) throw new Error('the response is larger than 8 MiB');
      chunks.push(chunk);
    }
    return {
      status: response.statusCode ?? 0,
      statusText: response.statusMessage ?? '',
      headers: Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, String(value)])),
      body: Buffer.concat(chunks),
    };
  },
};
