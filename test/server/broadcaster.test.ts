import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { Broadcaster } from '../../host/server/broadcaster.ts';

test('a client that stops reading is closed with 1009, and one that never answers does not hold up shutdown', async () => {
  const broadcaster = new Broadcaster(false);
  const server = createServer().on('upgrade', (...details) => broadcaster.upgrade(...details));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [slow, deaf] = [1, 2].map(() => new WebSocket(`ws://127.0.0.1:${server.address().port}/ws`));
  await Promise.all([slow, deaf].map((client) => once(client, 'open').then(() => client.pause())));

  for (let count = 0; count < 40; count++) broadcaster.send({ type: 'large', data: { text: 'x'.repeat(1e6) } });
  slow.resume();
  expect((await once(slow, 'close'))[0]).toBe(1009);

  await broadcaster.close();
  await once(server.close(), 'close');
  deaf.terminate();
});
