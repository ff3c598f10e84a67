// The page, the API and /ws on one port.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { causeOf, errorCode, SmError } from '../errors.ts';
import type { Project } from '../project/project.ts';
import type { HostEvent } from '../runtime/events.ts';
import { type AppOptions, createApp } from './app.ts';
import { Broadcaster } from './broadcaster.ts';
import { isLoopback } from './guard.ts';

export interface ServerOptions extends AppOptions {
  host: string;
  port: number;
}

export interface Server {
  url: string;
  send(event: HostEvent): void;
  close(): Promise<void>;
}

export async function startServer(project: Project, options: ServerOptions): Promise<Server> {
  const host = options.host.replace(/^\[(.*)\]$/, '$1');
  if (!isLoopback(host)) {
    throw new SmError('usage', `--host ${host} is not a loopback address, and the server has no login.`, {
      fix: 'To reach it from another machine, forward the port with `ssh -L`.',
    });
  }
  const broadcaster = new Broadcaster(options.devCors);
  const server = createServer(getRequestListener(createApp(project, options).fetch, { overrideGlobalObjects: false }));
  server.on('upgrade', (request, socket, head) => broadcaster.upgrade(request, socket, head));
  const authority = (port: number) => `${host.includes(':') ? `[${host}]` : host}:${port}`;
  try {
    await once(server.listen(options.port, host), 'listening');
  } catch (error) {
    const cause = errorCode(error) === 'EADDRINUSE' ? 'the port is in use' : causeOf(error);
    throw new SmError('cannot-listen', `Cannot listen on ${authority(options.port)}: ${cause}.`, {
      fix: 'Choose another with --port; 0 takes any free one.',
    });
  }
  return {
    url: `http://${authority((server.address() as AddressInfo).port)}`,
    send: (event) => broadcaster.send(event),
    async close() {
      await broadcaster.close();
      server.close().closeAllConnections();
    },
  };
}
