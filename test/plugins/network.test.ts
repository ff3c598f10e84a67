import { expect, test } from 'vitest';
import { Project } from '../../host/project/project.ts';
import { Scanner } from '../../host/project/scanner.ts';
import { classifyAddress } from '../../host/runtime/capabilities/network/addresses.ts';
import { realNetwork } from '../../host/runtime/capabilities/network/transport.ts';
import { listen } from '../support/http.ts';
import { hook, plugin } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

test.each([
  ['public', ['93.184.216.34', '172.32.0.1', '100.128.0.1', '2606:2800:220:1::1', '::ffff:93.184.216.34']],
  ['loopback', ['127.0.0.1', '127.9.9.9', '::1', '::ffff:127.0.0.1', '::ffff:7f00:1']],
  [
    'private',
    [
      '0.0.0.0',
      '10.1.2.3',
      '172.16.0.1',
      '172.31.255.255',
      '192.168.1.1',
      '169.254.1.1',
      '100.64.0.1',
      '224.0.0.1',
      '255.255.255.255',
    ],
  ],
  [
    'private',
    [
      '::',
      'fe80::1',
      'fe80::1%eth0',
      'fd00::1',
      'ff02::1',
      '::ffff:10.0.0.1',
      '::10.0.0.1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
      'not an address',
    ],
  ],
])('these addresses are %s: %j', (expected, addresses) => {
  expect(addresses.map(classifyAddress)).toEqual(addresses.map(() => expected));
});

/** Runs a hook that fetches `url`, on a network that only pretends. */
async function fetchThrough({ entries, url, addresses, respond = () => ({ status: 200 }) }) {
  const body = `await fetch('${url}', { headers: { authorization: 'Bearer x' } });`;
  const { root, home } = createProject(plugin('lab', { 'main.js': hook(body) }, { security: { network: entries } }));
  const sent = [];
  const network = {
    resolve: async () => addresses,
    async send(request, to) {
      sent.push({ ...request, to });
      return { statusText: '', headers: {}, body: Buffer.alloc(0), ...respond(request) };
    },
  };
  const project = new Project({
    cwd: root,
    home,
    network,
    assumeGranted: true,
    settings: { scan: { tokenize: false } },
  });
  try {
    const { result } = await new Scanner(project).scan();
    return { sent, error: result.issues[0]?.message };
  } finally {
    project.close();
  }
}

const HOOKS = { entries: ['hooks.example'], url: 'https://hooks.example/a', addresses: ['93.184.216.34'] };

test('the connection goes to the address that was checked', async () => {
  expect(await fetchThrough(HOOKS)).toMatchObject({ error: undefined, sent: [{ to: ['93.184.216.34'] }] });
});

test.each([
  ['a private address', { addresses: ['10.0.0.5'] }, /private or local address/],
  ['one private address among public ones', { addresses: ['93.184.216.34', '127.0.0.1'] }, /private or local address/],
  [
    'a localhost that is not local',
    { entries: ['localhost'], url: 'https://localhost/', addresses: ['10.0.0.5'] },
    /private or local address/,
  ],
  ['plain HTTP to a bare host', { url: 'http://hooks.example/a' }, /not in `security.network`/],
  ['another port', { url: 'https://hooks.example:8443/' }, /not in `security.network`/],
  ['a subdomain', { url: 'https://a.hooks.example/' }, /not in `security.network`/],
  ['a host after credentials', { url: 'https://hooks.example@other.example/' }, /not in `security.network`/],
  ['another scheme', { url: 'blob:https://hooks.example/1' }, /not in `security.network`/],
])('%s is refused', async (_name, change, error) => {
  expect(await fetchThrough({ ...HOOKS, ...change })).toEqual({ sent: [], error: expect.stringMatching(error) });
});

test('localhost may be loopback', async () => {
  const { sent } = await fetchThrough({
    entries: ['http://localhost:8123'],
    url: 'http://localhost:8123/',
    addresses: ['::1', '127.0.0.1'],
  });
  expect(sent).toHaveLength(1);
});

test('credentials do not follow a redirect to another declared origin', async () => {
  const respond = ({ url }) =>
    url.includes('hooks') ? { status: 302, headers: { location: 'https://cdn.example/' } } : { status: 200 };
  const { sent } = await fetchThrough({ ...HOOKS, entries: ['hooks.example', 'cdn.example'], respond });
  expect(sent.map(({ headers }) => headers.authorization)).toEqual(['Bearer x', undefined]);
});

test('the real transport connects to the given address and does not resolve the name', async () => {
  const server = await listen();
  const request = { url: `http://pinned.invalid:${server.port}/`, method: 'GET', headers: {} };
  const response = await realNetwork.send(request, ['127.0.0.1'], AbortSignal.timeout(10_000));
  expect([response.status, server.requests[0].headers.host]).toEqual([200, `pinned.invalid:${server.port}`]);
});
