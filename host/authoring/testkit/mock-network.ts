import type { FetchInit, FetchReply } from '../../../sdk/testkit/protocol.ts';
import type { Network } from '../../runtime/capabilities/network/transport.ts';

/** Reserved for documentation. It passes the host's check for a public address, and nothing connects to it. */
const STAND_IN_ADDRESS = '192.0.2.1';

/** Only the transport is replaced: grants and redirects are checked as they are for a user. */
export function mockNetwork(fetch: (url: string, init: FetchInit) => Promise<FetchReply>): Network {
  return {
    resolve: async (hostname) => [hostname === 'localhost' ? '127.0.0.1' : STAND_IN_ADDRESS],
    async send({ url, method, headers, body }, _addresses, signal) {
      signal.throwIfAborted();
      const reply = await new Promise<FetchReply>((resolve, reject) => {
        signal.addEventListener('abort', () => reject(signal.reason));
        fetch(url, { method, headers, ...(body && { body: body.toString() }) }).then(resolve, reject);
      });
      return { ...reply, body: Buffer.from(reply.body) };
    },
  };
}
