import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { beforeAll, expect, test } from 'vitest';
import { formatter, hook, plugin } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { nodeRoute, serve } from '../support/server.ts';

/** Paths that a database from a stranger could list as nodes. Each is a file that holds a secret. */
const FORGED = [
  '../outside.md',
  'notes/../../outside.md',
  '.env',
  'settings.toml',
  '.git/notes.md',
  '.skill-map/notes.md',
  'to-env.md',
  'to-outside.md',
];

let project;
let server;
beforeAll(async () => {
  const options = { token: 'secret-option' };
  project = createProject({
    'notes/a.md': 'A',
    '../outside.md': 'secret-outside',
    ...Object.fromEntries(FORGED.slice(2, 6).map((path) => [path, 'secret-inside'])),
    '.skill-map/settings.json': {
      plugins: { page: { enabled: true, config: { nested: { token: 'secret-config' } } } },
      rules: { 'broken-ref': { severity: 'error', options, overrides: [{ files: ['*.md'], options }] } },
    },
    ...plugin('page', { 'page.js': formatter("return '<script>alert(1)</script>';", { contentType: 'text/html' }) }),
    ...plugin(
      'leaky',
      { 'hook.js': hook('throw new Error(process.env.TEAM_TOKEN);') },
      { security: { env: ['TEAM_TOKEN'] } },
    ),
  });
  project.writeHome({ '.skill-map/settings.json': { jobs: { runner: ['model', '--key', 'secret-runner'] } } });
  await project.sm('plugins', 'grant', 'leaky', '--yes');
  await project.scan({ env: { TEAM_TOKEN: 'secret-from-env' } });
  symlinkSync('.env', join(project.root, 'to-env.md'));
  symlinkSync('../outside.md', join(project.root, 'to-outside.md'));
  const db = new DatabaseSync(join(project.root, '.skill-map/skill-map.db'));
  const forge =
    db.prepare(`INSERT INTO scan_nodes (path, kind, provider, body_hash, frontmatter_hash, digest, node_json)
    SELECT :path, kind, provider, body_hash, frontmatter_hash, digest, json_set(node_json, '$.path', :path)
    FROM scan_nodes WHERE path = 'notes/a.md'`);
  for (const path of FORGED) forge.run({ path });
  db.close();
  server = await serve(project, '--no-watcher');
});

test.each(FORGED)('a stored node %s is not read', async (path) => {
  expect((await server.get(nodeRoute(path, '?include=body'))).item).toMatchObject({ path, head: null, body: null });
});

test('a file that is not in the scan is not read', async () => {
  project.write({ 'later.md': 'Later.' });
  expect((await server.send(nodeRoute('later.md', '?include=body'))).status).toBe(404);
});

test.each(['/../build.json', '/%2e%2e/build.json', '/..%2fbuild.json', '/notes/a.md', '/%00'])(
  '%s gives the page or nothing, and no other file',
  async (path) => expect((await server.send(path)).text).toMatch(/^(<!doctype html>|$)/),
);

test('no route serves a secret, and the settings keep their shape', async () => {
  for (const route of ['config', 'plugins', 'issues', 'scan', 'graph?format=json'])
    expect((await server.send(`/api/${route}`)).text).not.toContain('secret-');
  expect((await server.send('/api/plugins')).text).toContain('[TEAM_TOKEN]');
  expect((await server.get('/api/config')).value).toMatchObject({
    plugins: { page: { enabled: true, config: { nested: '[hidden]' } } },
    rules: { 'broken-ref': { severity: 'error', options: { token: '[hidden]' } } },
    jobs: { runner: ['model', '[hidden]', '[hidden]'], ttlSeconds: 3600 },
  });
});

test('a formatter that says it makes HTML is served as text', async () => {
  expect(await server.send('/api/graph?format=custom')).toMatchObject({
    text: '<script>alert(1)</script>',
    headers: { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' },
  });
});

test.each(['/', '/main.js', '/api/nodes', '/api/absent'])('%s has the content security policy', async (path) => {
  const { headers } = await server.send(path);
  expect(headers['content-security-policy']).toMatch(/default-src 'none'.*script-src 'self';.*frame-ancestors 'none'/);
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http/);
  expect(headers['cache-control']).toBe('no-store');
});

test.each([
  { host: 'other.test' },
  { host: '127.0.0.1.other.test:4242' },
  { host: 'other.test', origin: 'http://other.test' },
  { origin: 'http://other.test' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
])('%o is refused over HTTP and WebSocket', async (headers) => {
  for (const path of ['/', '/api/scan'])
    expect(await server.send(path, { headers })).toMatchObject({ status: 403, body: { error: { code: 'forbidden' } } });
  await expect(server.listen({ headers })).rejects.toThrow('403');
});

test("another site's <img> cannot start a scan, though its link opens the page", async () => {
  const headers = { 'sec-fetch-site': 'cross-site' };
  expect((await server.send('/api/scan?fresh=1', { headers })).status).toBe(403);
  expect((await server.send('/', { headers })).status).toBe(200);
});

test.each(['localhost:9000', '[::1]:9000', 'LOCALHOST'])('a port forwarded as %s passes', async (host) => {
  const headers = { host, origin: `http://${host.toLowerCase()}` };
  expect((await server.send('/api/health', { headers })).status).toBe(200);
  (await server.listen({ headers })).socket.close();
});

test('only /ws upgrades, and a client that talks too much is closed alone', async () => {
  await expect(server.listen({}, '/api/scan')).rejects.toThrow('404');
  const { socket } = await server.listen();
  socket.send('x'.repeat(5000));
  expect((await once(socket, 'close'))[0]).toBe(1009);
  expect((await server.get('/api/health')).ok).toBe(true);
});

test('--dev-cors admits other ports of this machine, and no other site', async () => {
  const dev = await serve(createProject(), '--no-watcher', '--dev-cors');
  const origin = 'http://localhost:5173';
  expect((await dev.send('/api/health', { headers: { origin } })).headers['access-control-allow-origin']).toBe(origin);
  (await dev.listen({ origin })).socket.close();
  expect((await dev.send('/api/health', { headers: { origin: 'http://other.test' } })).status).toBe(403);
});
