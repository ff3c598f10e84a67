import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { HostEvent } from '../runtime/events.ts';
import { refusalOf } from './guard.ts';

const GOING_AWAY = 1001;
const TOO_BIG = 1009;
const LARGEST_BACKLOG_BYTES = 4 * 1024 * 1024;
const CLOSE_WITHIN_MS = 1_000;

/** The clients of /ws. They only listen. */
export class Broadcaster {
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  readonly #devCors: boolean;

  constructor(devCors: boolean) {
    this.#devCors = devCors;
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    const status = refusalOf(request.headers, this.#devCors) ? 403 : request.url?.split('?')[0] === '/ws' ? 101 : 404;
    if (status === 101) {
      // ws closes a client that breaks the protocol; unheard, its error would end the process.
      this.#sockets.handleUpgrade(request, socket, head, (client) => client.on('error', () => {}));
    } else {
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
    }
  }

  send(event: HostEvent): void {
    const frame = JSON.stringify(event);
    for (const client of this.#sockets.clients) {
      if (client.readyState !== client.OPEN) continue;
      if (client.bufferedAmount > LARGEST_BACKLOG_BYTES) client.close(TOO_BIG, 'too far behind');
      else client.send(frame);
    }
  }

  async close(): Promise<void> {
    const { clients } = this.#sockets;
    for (const client of clients) client.close(GOING_AWAY, 'server shutdown');
    const deadline = setTimeout(() => {
      for (const client of clients) client.terminate();
    }, CLOSE_WITHIN_MS);
    await new Promise((resolve) => this.#sockets.close(resolve));
    clearTimeout(deadline);
  }
}
