// The built `sm serve` on a free loopback port, with a client for its API and its events.
import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll } from 'vitest';
import { WebSocket } from 'ws';
import { until } from './project.ts';

const started = [];
afterAll(() => Promise.all(started.map((stop) => stop())));

export const nodeRoute = (path, query = '') => `/api/nodes/${Buffer.from(path).toString('base64url')}${query}`;

/** Resolves once it has scanned, or with --no-watcher once it listens. */
export async function serve(project, ...flags) {
  const env = { SKILL_MAP_SCAN_WATCH_DEBOUNCE_MS: '20', TEAM_TOKEN: 'secret-from-env' };
  const startedAt = Date.now();
  const { child, output, done } = project.start(['serve', '--no-open', '--port', '0', ...flags], { env });
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return done;
  };
  started.push(stop);
  const url = await until(() => {
    if (child.exitCode !== null) throw new Error(`sm serve ended: ${output.stderr}`);
    return /visit (\S+)\/ /.exec(output.stderr)?.[1];
  });

  /** Not `fetch`, which would tidy the path and refuse a Host header. */
  async function send(path, options = {}) {
    const [response] = await once(request(url, { path, agent: false, ...options }).end(), 'response');
    const text = Buffer.concat(await response.toArray()).toString();
    const body = text && response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined;
    return { status: response.statusCode, headers: response.headers, text, body };
  }
  const get = async (path) => (await send(path)).body;

  async function listen(options = {}, path = '/ws') {
    const events = [];
    const socket = new WebSocket(url + path, options).on('message', (frame) => events.push(JSON.parse(frame)));
    await once(socket, 'open');
    const next = (type) => until(() => events.find((event) => event.type === type));
    return { socket, events, next };
  }

  if (!flags.includes('--no-watcher')) await until(async () => (await get('/api/scan')).scannedAt > startedAt, 80_000);
  return { url, child, output, send, get, listen, stop };
}
