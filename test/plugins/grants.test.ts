import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listen } from '../support/http.ts';
import { extractor, hook, plugin, probe, probed } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const POSTS =
  "await fetch(process.env.TEAM_WEBHOOK_URL, { method: 'POST', body: JSON.stringify(ctx.event.data.stats) });";

async function webhookProject(body = POSTS, respond = undefined) {
  const server = await listen(respond);
  const security = { network: [server.origin], env: ['TEAM_WEBHOOK_URL'], reason: 'Posts a summary.' };
  const project = createProject({ 'a.md': '', ...plugin('notify', { 'main.js': hook(body) }, { security }) });
  const env = { TEAM_WEBHOOK_URL: `${server.origin}/hooks/s3cr3t-t0ken`, OTHER_SECRET: 'not-for-plugins' };
  return {
    server,
    project,
    env,
    grant: () => project.sm('plugins', 'grant', 'notify', '--yes'),
    scan: () => project.sm('scan', { env }),
  };
}

describe.concurrent('a grant', () => {
  test('starts a plugin, and ends when one byte of it changes', async () => {
    const { server, project, grant, scan } = await webhookProject();
    expect((await scan()).stderr).toContain('sm plugins grant notify');
    expect(await project.plugin('notify')).toMatchObject({ status: 'disabled' });
    expect((await project.sm('plugins', 'grant', 'notify')).code).toBe(2);
    await scan();
    expect(server.requests).toEqual([]);

    expect((await grant()).stderr).toMatch(
      /can send away anything that it has read[\s\S]*TEAM_WEBHOOK_URL[\s\S]*Posts a summary/,
    );
    await scan();
    expect(server.requests).toMatchObject([
      { method: 'POST', url: '/hooks/s3cr3t-t0ken', body: expect.stringContaining('"nodesCount":1') },
    ]);

    project.write({ '.skill-map/plugins/notify/main.js': `${hook(POSTS)} ` });
    expect((await scan()).stderr).toContain('its files have changed');
    expect(server.requests).toHaveLength(1);
  });

  test('does not follow a copy of the project, and can be revoked', async () => {
    const { server, project, env, grant, scan } = await webhookProject();
    await grant();
    const copy = createProject({}, { home: project.home });
    cpSync(project.root, copy.root, { recursive: true });
    await copy.sm('scan', { env });
    await project.sm('plugins', 'revoke', 'notify');
    await scan();
    expect(server.requests).toEqual([]);
  });

  test('comes before any of the code, even what runs on import', async () => {
    const project = createProject(
      plugin('eager', { 'main.js': `for (;;);\n${hook('')}` }, { security: { env: ['X'] } }),
    );
    const [health] = (await project.json('plugins', 'doctor', 'eager')).plugins;
    expect(health).toMatchObject({ status: 'disabled', diagnostics: [{ code: 'grant-missing' }] });
  });

  test('raises the limits', async () => {
    const body =
      "await new Promise((resolve) => setTimeout(resolve, 2500)); ctx.emitLink({ target: String(new Uint8Array(2e8).fill(1).length), kind: 'references' });";
    const project = createProject({
      'a.md': '',
      ...plugin('big', { 'main.js': extractor(body) }, { security: { limits: { memoryMb: 400, timeoutMs: 20_000 } } }),
    });
    await project.sm('plugins', 'grant', 'big', '--yes');
    expect((await project.scan()).links).toMatchObject([{ target: '200000000' }]);
  });

  test('gives the network and variables to hooks, not to rules', async () => {
    const server = await listen();
    const body = `return [process.env.TOKEN ?? null, await fetch('${server.origin}').catch((error) => error.name)];`;
    const project = createProject(
      plugin('lab', { 'main.js': probe(body) }, { security: { network: [server.origin], env: ['TOKEN'] } }),
    );
    await project.sm('plugins', 'grant', 'lab', '--yes');
    expect(probed(await project.scan({ env: { TOKEN: 'abc' } }))).toEqual([null, 'PermissionDeniedError']);
    expect(server.requests).toEqual([]);
  });
});

describe.concurrent('fetch', () => {
  test('follows a redirect within its origin, and refuses one to another', async () => {
    const elsewhere = await listen();
    const respond = ({ url }, response) =>
      response.writeHead(307, { location: url === '/next' ? elsewhere.origin : '/next' }).end();
    const { server, project, grant, scan } = await webhookProject(POSTS, respond);
    await grant();
    expect((await scan()).stderr).toContain(`${elsewhere.origin} is not in \`security.network\``);
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'POST']);
    expect(elsewhere.requests).toEqual([]);
    expect((await project.json('plugins', 'show', 'notify')).calls).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ capability: 'network', subject: server.origin, outcome: 'allowed', count: 2 }),
        expect.objectContaining({ capability: 'network', subject: elsewhere.origin, outcome: 'refused' }),
      ]),
    );
    expect((await project.sm('plugins', 'doctor')).stdout).toMatch(/was refused once.*permission-refused/);
  });

  test('reads a response, keeps the Host header, and can be aborted', async () => {
    const body = `const url = process.env.TEAM_WEBHOOK_URL;
      const response = await fetch(url, { headers: { Host: 'other.example', 'X-Tea': 'green' } });
      const aborted = await fetch(url + '/slow', { signal: AbortSignal.timeout(50) }).catch((error) => error.name);
      console.warn(response.ok, response.status, response.headers.get('X-Pot'), (await response.json()).leaf, aborted);`;
    const respond = ({ url }, response) =>
      url.endsWith('slow') || response.writeHead(201, { 'x-pot': 'clay' }).end('{"leaf":"é"}');
    const { server, grant, scan } = await webhookProject(body, respond);
    await grant();
    expect((await scan()).stderr).toContain('true 201 clay é TimeoutError');
    expect(server.requests[0].headers).toMatchObject({ host: `127.0.0.1:${server.port}`, 'x-tea': 'green' });
  });
});

test('a secret stays out of logs, errors, results and the record', async () => {
  const body = `const url = process.env.TEAM_WEBHOOK_URL;
    console.error(url, new URL(url).pathname, { url }, String(process.env.OTHER_SECRET), process.env[url]);
    await ctx.readFile(url).catch(() => {});
    throw new Error('could not post to ' + url);`;
  const { project, env, grant, scan } = await webhookProject(body);
  await grant();
  const outputs = [await scan()];
  for (const args of [['check'], ['plugins', 'show', 'notify'], ['plugins', 'doctor', '--json']])
    outputs.push(await project.sm(...args, { env }));
  const everything = JSON.stringify(outputs) + project.read('.skill-map/skill-map.db');
  expect(everything).toContain('could not post to [TEAM_WEBHOOK_URL]');
  expect(everything).toContain('OTHER_SECRET is not in `security.env`');
  expect(everything).not.toMatch(/s3cr3t|not-for-plugins/);
});

test('ctx.readFile reads matching files of the project, by real path', async () => {
  const paths = [
    'config/a.json',
    './config/../config/a.json',
    'private.json',
    'config/inner.json',
    'config/outer.json',
    'config/../../x.json',
    '.skill-map/settings.json',
    'config/none.json',
  ];
  const body = `return Promise.all(${JSON.stringify(paths)}.map((path) => ctx.readFile(path).catch((error) => error.name)));`;
  const security = { files: ['config/*.json', '.skill-map/*', 'unused/*'] };
  const project = createProject({
    'config/a.json': 'A',
    'private.json': 'P',
    '.skill-map/settings.json': '{}',
    ...plugin('lab', { 'main.js': probe(body) }, { security }),
  });
  project.writeHome({ 'outside.json': 'O' });
  symlinkSync('../private.json', join(project.root, 'config/inner.json'));
  symlinkSync(join(project.home, 'outside.json'), join(project.root, 'config/outer.json'));
  await project.sm('plugins', 'grant', 'lab', '--yes');
  expect(probed(await project.scan())).toEqual(['A', 'A', ...Array(5).fill('PermissionDeniedError'), 'Error']);
  expect((await project.sm('plugins', 'doctor')).stdout).toContain(
    '`files: unused/*` is granted but has not been used',
  );
});
