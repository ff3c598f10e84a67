import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { download } from '../../host/cli/verbs/agents/download.ts';
import { createProject, temporaryFolder } from '../support/project.ts';
import { router, SHOP } from './manifests.ts';

const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(temporaryFolder(), name));
const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });

const servers = [];
const stop = (server) => server.close().closeAllConnections();
afterAll(() => servers.forEach(stop));

/** `answer` gives the status, headers and body, or nothing to leave the request hanging. */
async function serve(answer) {
  const requests = [];
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (incoming, response) => {
    requests.push(incoming);
    const [status, headers, body] = answer(incoming, requests.length) ?? [];
    if (!status) return;
    response.writeHead(status, { 'content-type': 'application/agents+json', ...headers });
    response.end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const project = createProject();
  const uri = `ajson://127.0.0.1:${server.address().port}/counter`;
  async function resolve(fragment = '', ...flags) {
    const { code, stdout, stderr } = await project.sm('agents', 'resolve', uri + fragment, '--json', ...flags, {
      env: { NODE_EXTRA_CA_CERTS: cert },
    });
    return { code, stderr, ...JSON.parse(stdout) };
  }
  return { server, requests, project, uri, resolve };
}

test.concurrent('it fetches the well-known address once, and picks fragments', async () => {
  const { resolve, requests } = await serve(() => [200, { 'cache-control': 'max-age=600' }, SHOP]);
  expect(await resolve()).toMatchObject({ code: 0, value: SHOP, fromCache: false });
  expect(await resolve('#node/brewer')).toMatchObject({ value: SHOP.graph.nodes[1], fromCache: true });
  expect(await resolve('#runtme')).toMatchObject({ code: 5, error: { details: { fix: 'Did you mean `runtime`?' } } });
  expect(requests.map(({ url }) => url)).toEqual(['/.well-known/agents/counter.agents.json']);
  expect(requests[0].headers.accept).toMatch(/^application\/agents\+json/);
  expect(await resolve('', '--refresh')).toMatchObject({ fromCache: false });
});

test.concurrent('a stale copy is revalidated, and serves when the server is gone', async () => {
  const { resolve, requests, server } = await serve(({ headers }) => [
    headers['if-none-match'] ? 304 : 200,
    { etag: '"a"', 'cache-control': 'max-age=0' },
    SHOP,
  ]);
  await resolve();
  expect((await resolve()).value).toEqual(SHOP);
  expect(requests[1].headers['if-none-match']).toBe('"a"');
  stop(server);
  expect(await resolve()).toMatchObject({ value: SHOP, stderr: expect.stringContaining('earlier copy') });
  expect(await resolve('', '--refresh')).toMatchObject({ code: 2, error: { code: 'unreachable' } });
});

test.concurrent('it follows a redirect to YAML', async () => {
  const yaml = 'manifest_version: "1.0"\nprofiles: [core]\nagent: { id: a, name: Moved }';
  const { resolve } = await serve(({ url }) =>
    url === '/b' ? [200, { 'content-type': 'application/yaml' }, yaml] : [302, { location: '/b' }],
  );
  expect((await resolve('#agent')).value.name).toBe('Moved');
});

test.concurrent.each([
  ['a missing manifest', () => [404], 5, /^ajson:.*answered 404/, 1],
  ['an invalid manifest', () => [200, {}, { ...SHOP, agent: {} }], 2, /not a valid manifest:\n.*has no `id`/, 1],
  ['a web page', () => [200, { 'content-type': 'text/html' }, '<p>'], 2, /text\/html/, 1],
  ['a downgrade', ({ headers }) => [302, { location: `http://${headers.host}/` }], 2, /not HTTPS/, 1],
  ['a loop', () => [302, { location: '/' }], 2, /more than 5/, 6],
])('%s is an error', async (_name, answer, code, message, count) => {
  const { resolve, requests } = await serve(answer);
  expect(await resolve()).toMatchObject({ code, error: { message: expect.stringMatching(message) } });
  expect(requests).toHaveLength(count);
});

test('a timeout is tried again, three times in all', async () => {
  let attempts = 0;
  const send = (_request, _addresses, signal) => {
    attempts++;
    return new Promise((_resolve, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  };
  await expect(download({ url: 'https://127.0.0.1/', headers: {}, timeoutMs: 10 }, { send })).rejects.toThrow(
    'timed out',
  );
  expect(attempts).toBe(3);
});

test('a public host cannot redirect to a local one', async () => {
  const sent = [];
  const network = {
    resolve: async (host) => [host === 'tea.example' ? '203.0.113.7' : '127.0.0.1'],
    send: async ({ url }) => sent.push(url) && { status: 302, headers: { location: 'https://inner.example/' } },
  };
  await expect(download({ url: 'https://tea.example/', headers: {}, timeoutMs: 9000 }, network)).rejects.toThrow(
    'private',
  );
  expect(sent).toEqual(['https://tea.example/']);
});

test.concurrent('nothing is asked for by a scan, a dry run, a faulty URI or over an untrusted certificate', async () => {
  const { resolve, requests, project, uri } = await serve(() => [200, {}, SHOP]);
  project.write({ 'a.agents.json': router([{ id: 'a', ref: uri }]) });
  expect((await project.scan()).links[0].target).toBe(uri);
  expect((await resolve('', '--dry-run')).url).toMatch(/^https:/);
  expect((await resolve('/../a')).error.code).toBe('invalid-uri');
  expect((await project.sm('agents', 'resolve', uri)).stderr).toContain('certificate');
  expect(requests).toEqual([]);
});
