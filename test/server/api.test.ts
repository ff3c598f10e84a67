import { beforeAll, describe, expect, test } from 'vitest';
import { formatter, hook, plugin, provider, rule, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { nodeRoute, serve } from '../support/server.ts';

const BREW = '.claude/skills/brew/SKILL.md';
const FILES = {
  [BREW]: skill('brew', 'Run /taste, then read [this](gone.md).'),
  '.claude/skills/taste/SKILL.md': skill('taste'),
  'notes/thé vert?.md': `See [brew](../${BREW}).\n`,
  'soup.recipe.md': 'Boil.\n',
  ...plugin('kitchen', { 'kitchen.js': provider("return path.endsWith('.recipe.md') ? 'recipe' : null;") }),
  ...plugin('flaky', { 'rule.js': rule("throw new Error('out of tea');") }),
  ...plugin(
    'nosy',
    { 'hook.js': hook('process.env.OTHER;') },
    { security: { env: ['TEAM_TOKEN'], reason: 'To post.' } },
  ),
  ...plugin('waiting', { 'hook.js': hook('') }, { security: { env: ['TEAM_TOKEN'] } }),
  ...plugin('printer', { 'print.js': formatter("throw new Error('no ink');") }),
};

describe('on a scanned project', () => {
  let project;
  let server;
  let scan;
  beforeAll(async () => {
    project = createProject(FILES);
    await project.sm('plugins', 'grant', 'nosy', '--yes');
    scan = await project.json('scan');
    server = await serve(project, '--no-watcher');
  });
  const paths = async (query) => (await server.get(`/api/nodes?${query}`)).items.map(({ path }) => path);

  test('health names the versions and the database', async () => {
    expect(await server.get('/api/health')).toEqual({
      ok: true,
      schemaVersion: '1',
      specVersion: scan.scannedBy.specVersion,
      implVersion: scan.scannedBy.version,
      scope: 'project',
      db: 'present',
    });
  });

  test('the scan is the bytes of `sm scan --json`', async () => {
    expect((await server.send('/api/scan')).text).toBe(JSON.stringify(scan));
  });

  test('a fresh scan sees a new file and stores nothing', async () => {
    project.write({ 'new.md': 'New.' });
    expect((await server.get('/api/scan?fresh=1')).nodes.map(({ path }) => path)).toContain('new.md');
    expect(await server.get('/api/scan')).toEqual(scan);
  });

  test('nodes are filtered and paged', async () => {
    expect(await paths('kind=recipe,note')).toEqual(['notes/thé vert?.md', 'soup.recipe.md']);
    expect(await paths('hasIssues=true')).toEqual([BREW]);
    expect(await paths('hasIssues=false&path=.claude/**')).toEqual(['.claude/skills/taste/SKILL.md']);
    expect(await server.get('/api/nodes?kind=skill&limit=1&offset=1')).toMatchObject({
      kind: 'nodes',
      items: [{ title: 'taste' }],
      filters: { kind: ['skill'], hasIssues: null, path: null },
      counts: { total: 2, returned: 1, page: { offset: 1, limit: 1 } },
    });
    expect((await server.get('/api/nodes')).counts.page).toEqual({ offset: 0, limit: 100 });
  });

  test("the registry has every kind, a plugin's too", async () => {
    const { kindRegistry } = await server.get('/api/config');
    expect(kindRegistry.recipe).toEqual({ providerId: 'kitchen', label: 'Recipes', color: '#112233' });
    expect(Object.keys(kindRegistry)).toEqual(expect.arrayContaining(scan.nodes.map(({ kind }) => kind)));
  });

  test('a node comes with its links and issues, and with its text when asked', async () => {
    const { item } = await server.get(nodeRoute(BREW));
    expect(item).toMatchObject({
      path: BREW,
      links: { incoming: [{ source: 'notes/thé vert?.md' }], outgoing: [{ kind: 'invokes' }, { kind: 'references' }] },
      issues: [{ ruleId: 'broken-ref', data: { line: 5 } }],
      summary: null,
    });
    expect(item).not.toHaveProperty('body');
    const { head, body } = (await server.get(nodeRoute(BREW, '?include=body'))).item;
    expect(body).toBe('Run /taste, then read [this](gone.md).\n');
    expect(head + body).toBe(FILES[BREW]);
    expect((await server.get(nodeRoute('notes/thé vert?.md', '?include=body'))).item.body).toContain('See');
  });

  test('the body of a file that has gone is null', async () => {
    project.remove('soup.recipe.md');
    expect((await server.get(nodeRoute('soup.recipe.md', '?include=body'))).item.body).toBeNull();
  });

  test.each([
    ['links', 3],
    ['links?kind=invokes,mentions', 1],
    [`links?from=${BREW}`, 2],
    [`links?to=${BREW}`, 1],
    ['issues', 2],
    ['issues?severity=error,info', 0],
    ['issues?ruleId=broken-ref', 1],
    ['issues?ruleId=core/broken-ref,plugin-failed', 2],
    ['issues?node=plugin:flaky', 1],
  ])('%s has %i', async (route, total) => {
    const { items, counts } = await server.get(`/api/${route}`);
    expect([items.length, counts]).toEqual([total, { total, returned: total }]);
  });

  test.each([
    ['', 'text/plain'],
    ['?format=json', 'application/json'],
    ['?format=md', 'text/markdown'],
    ['?format=mermaid', 'text/markdown'],
  ])('graph%s is %s', async (query, type) => {
    const { headers, text } = await server.send(`/api/graph${query}`);
    expect(headers['content-type']).toBe(`${type}; charset=utf-8`);
    expect(text).toContain('brew');
  });

  test('plugins tell what they may do and what they did', async () => {
    const { items } = await server.get('/api/plugins');
    const named = (id) => items.find((item) => item.id === id);
    expect(named('core')).toMatchObject({ source: 'built-in', status: 'enabled', reason: null, path: null });
    expect(named('core').timings[0].peakMemoryBytes).toBeGreaterThan(0);
    expect(named('flaky')).toMatchObject({
      version: '1.0.0',
      kinds: ['rule'],
      source: 'project',
      failures: [{ message: expect.stringContaining('out of tea'), stack: [{ file: 'rule.js', line: 4 }] }],
      diagnostics: [{ code: 'failed-error' }],
    });
    expect(named('nosy')).toMatchObject({
      permissions: { asked: ['env: TEAM_TOKEN'], grant: 'granted', reason: 'To post.' },
      calls: [{ capability: 'env', subject: 'OTHER', outcome: 'refused' }],
      timings: [{ extension: 'nosy/listener', calls: 1 }],
    });
    expect(named('waiting')).toMatchObject({ status: 'disabled', permissions: { grant: 'missing' } });
  });

  test.each([
    ['/api/nodes?limit=1001', 400, 'bad-query', /`limit` must be a whole number from 0 to 1000/],
    ['/api/nodes?offset=-1', 400, 'bad-query', /`offset`/],
    ['/api/nodes?limit=1.5', 400, 'bad-query', /`limit`/],
    ['/api/nodes?hasIssues=maybe', 400, 'bad-query', /true or false/],
    ['/api/issues?severity=fatal', 400, 'bad-query', /`fatal`/],
    [nodeRoute(BREW, '?include=all'), 400, 'bad-query', /`include`/],
    ['/api/graph?format=png', 400, 'bad-query', /`png`/],
    ['/api/graph?format=custom', 500, 'internal', /printer\/printer failed/],
    [nodeRoute('absent.md'), 404, 'not-found', /absent\.md/],
    [`${nodeRoute(BREW)}!`, 404, 'not-found', /no such node/],
    ['/api/other', 404, 'not-found', /GET \/api\/other/],
    ['/api', 404, 'not-found', /GET \/api/],
  ])('%s is refused with %i', async (path, status, code, message) => {
    const response = await server.send(path);
    expect(response).toMatchObject({
      status,
      body: { ok: false, error: { code, message: expect.stringMatching(message) } },
    });
    expect(response.body.error).toHaveProperty('details');
  });

  test('nothing takes a write', async () => {
    for (const path of ['/api/scan', '/api/plugins', '/'])
      expect(await server.send(path, { method: 'POST' })).toMatchObject({ status: 404, body: { ok: false } });
  });

  test('any other path is the page', async () => {
    const page = await server.send('/');
    expect(page.headers['content-type']).toContain('text/html');
    expect((await server.send('/plugins?plugin=core')).text).toBe(page.text);
    expect((await server.send('/main.js')).headers['content-type']).toContain('javascript');
  });
});

test('without a database it answers with nothing, makes none, and sees a later scan', async () => {
  const project = createProject({ 'a.md': 'A' });
  const server = await serve(project, '--no-watcher', '--no-plugins');
  expect((await server.get('/api/health')).db).toBe('missing');
  expect(await server.get('/api/scan')).toMatchObject({ nodes: [], links: [], issues: [] });
  for (const route of ['nodes', 'links', 'issues']) expect((await server.get(`/api/${route}`)).items).toEqual([]);
  expect((await server.send('/api/graph')).status).toBe(200);
  expect((await server.send('/api/plugins')).status).toBe(200);
  expect((await server.get('/api/scan?fresh=1')).error.code).toBe('bad-query');
  expect(project.has('.skill-map')).toBe(false);

  await project.scan();
  expect((await server.get('/api/nodes')).items).toHaveLength(1);
});

test('a plugin that the lock file promises is listed as missing', async () => {
  const locked = {
    source: 'tea-rules@1.0.0',
    resolved: 'tea-rules@1.0.0',
    version: '1.0.0',
    integrity: null,
    contentHash: '',
    files: {},
  };
  const project = createProject({ '.skill-map/plugins.lock.json': { schemaVersion: 1, plugins: { tea: locked } } });
  const { items } = await (await serve(project, '--no-watcher')).get('/api/plugins');
  expect(items.at(-1)).toMatchObject({ id: 'tea', status: 'load-error', diagnostics: [{ code: 'lock-missing' }] });
});

test("--scope global serves the user's own skills", async () => {
  const project = createProject({ 'a.md': 'A' });
  project.writeHome({ [BREW]: skill('brew', 'At home.') });
  const server = await serve(project, '--scope', 'global');
  expect((await server.get('/api/health')).scope).toBe('global');
  expect((await server.get('/api/nodes')).items).toHaveLength(1);
  expect((await server.get(nodeRoute(BREW, '?include=body'))).item.body).toBe('At home.\n');
});
