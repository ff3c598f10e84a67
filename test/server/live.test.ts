import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { extractor, hook, plugin, rule } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, isAlive, sandboxesOf } from '../support/processes.ts';
import { createProject, until } from '../support/project.ts';
import { serve } from '../support/server.ts';

const messages = async (server) => (await server.get('/api/issues')).items.map(({ message }) => message);

/** A client that has heard the end of the first scan, and forgotten it. */
async function quietClient(server) {
  const client = await server.listen();
  do client.events.length = 0;
  while (await sleep(400).then(() => client.events.length > 0));
  return client;
}

test('a saved file gives the events of a scan, then the issues that went and came', async () => {
  const project = createProject({ 'a.md': '[x](old.md)' });
  const server = await serve(project);
  const { events, next } = await quietClient(server);
  project.write({ 'a.md': '[x](new.md)' });
  const { runId } = await next('issue.added');
  const run = events.filter((event) => event.runId === runId && event.type !== 'scan.progress');
  expect([...new Set(run.map(({ type }) => type))]).toEqual([
    'scan.started',
    'extractor.completed',
    'rule.completed',
    'scan.completed',
    'issue.resolved',
    'issue.added',
  ]);
  expect(runId).toMatch(/^r-scan-\d{8}-\d{6}-[0-9a-f]{4}$/);
  for (const event of run) expect(event).toMatchObject({ timestamp: expect.any(Number), jobId: null });
  expect(run.slice(-3).map(({ data }) => data)).toMatchObject([
    { nodes: 1, links: 1, issues: 1, durationMs: expect.any(Number) },
    { ruleId: 'broken-ref', nodeIds: ['a.md'] },
    { ruleId: 'broken-ref', severity: 'warn', nodeIds: ['a.md'], message: expect.stringContaining('new.md') },
  ]);
});

test('folders that come, go and come again are followed', async () => {
  const project = createProject({ 'a.md': 'A' });
  const server = await serve(project);
  const shows = (...paths) =>
    until(async () => (await server.get('/api/nodes')).items.map(({ path }) => path).join() === paths.join());
  project.write({ 'deep/er/b.md': 'B' });
  await shows('a.md', 'deep/er/b.md');
  project.remove('deep');
  project.write({ 'deep/er/c.md': 'C' });
  await shows('a.md', 'deep/er/c.md');
  project.write({ 'deep/er/c.md': '[x](gone.md)' });
  const link = await until(async () => (await server.get('/api/links')).items[0]);
  expect(link).toMatchObject({ source: 'deep/er/c.md', target: 'deep/er/gone.md' });
});

test('broken settings are reported, and mending them recovers', async () => {
  const project = createProject({ 'a.md': '[x](gone.md)' });
  const server = await serve(project);
  const { next } = await quietClient(server);
  project.write({ '.skill-map/settings.json': '{ "scan": ' });
  expect((await next('watcher.error')).data.message).toContain('settings.json');
  expect((await server.get('/api/config')).error).toMatchObject({ code: 'internal' });
  project.write({ '.skill-map/settings.json': { rules: { 'broken-ref': { severity: 'off' } } } });
  await next('issue.resolved');
  expect(await messages(server)).toEqual([]);
});

test('a plugin that takes its process down stops neither the server nor the other rules', async () => {
  const project = createProject({
    'a.md': 'A',
    ...plugin('greedy', { 'find.js': extractor("if (ctx.body.includes('boom')) Array(1e9).fill(0);") }),
  });
  const server = await serve(project);
  project.write({ 'a.md': 'boom [x](gone.md)' });
  await until(async () => (await messages(server)).length === 2);
  expect((await messages(server)).join()).toMatch(/greedy\/finder failed on a\.md \((memory|crash)\)/);
  project.write({ 'a.md': 'Calm.' });
  await until(async () => (await messages(server)).length === 0);
  expect(server.child.exitCode).toBeNull();
});

test('consent given and taken back in a terminal reaches the running server', async () => {
  const security = { files: ['a.md'] };
  const reader = rule("return [{ nodeIds: ['a.md'], message: await ctx.readFile('a.md') }];");
  const project = createProject({ 'a.md': 'Read.', ...plugin('reader', { 'rule.js': reader }, { security }) });
  const server = await serve(project);
  expect(await messages(server)).toEqual([]);
  await project.sm('plugins', 'grant', 'reader', '--yes');
  await until(async () => (await messages(server)).join() === 'Read.');
  await project.sm('plugins', 'revoke', 'reader');
  await until(async () => (await messages(server)).length === 0);
});

test('a plugin that is switched off in a terminal stops running', async () => {
  const project = createProject({
    'a.md': 'A',
    ...plugin('loud', { 'rule.js': rule("return [{ nodeIds: ['a.md'], message: 'Loud.' }];") }),
  });
  const server = await serve(project);
  const { next } = await quietClient(server);
  await project.sm('plugins', 'disable', 'loud');
  expect((await next('issue.resolved')).data.message).toBe('Loud.');
  expect((await server.get('/api/plugins')).items.at(-1)).toMatchObject({ id: 'loud', status: 'disabled' });
});

test("writing to a log starts no scan, while writing to a provider's file does", async () => {
  const command = '.gemini/commands/go.toml';
  const project = createProject({ 'log.txt': '', 'scan.json': '', [command]: 'prompt = "Go."' });
  const server = await serve(project);
  const { events, next } = await quietClient(server);
  project.write({ 'log.txt': 'A warning.', 'scan.json': '{}' });
  await sleep(600);
  expect(events).toEqual([]);
  project.write({ [command]: 'prompt = "Stop."' });
  await next('scan.completed');
});

test.runIf(CAN_SEE_PROCESSES)('after many scans the sandbox is the same process, and the rules still run', async () => {
  const project = createProject({ 'a.md': 'A' });
  const server = await serve(project);
  const { events, next } = await quietClient(server);
  const first = sandboxesOf(server.child.pid);
  for (let save = 0; save < 100; save++) {
    events.length = 0;
    project.write({ 'a.md': `[x](gone-${save}.md)` });
    await next('issue.added');
  }
  expect(first).toHaveLength(1);
  expect(first.filter(isAlive)).toEqual(first);
  expect(await messages(server)).toEqual([expect.stringContaining('gone-99.md')]);
});

test.each(['SIGINT', 'SIGTERM'])('%s lets the scan finish, says goodbye and exits 0', async (signal) => {
  const slow = hook('await new Promise((resolve) => setTimeout(resolve, 300));', { triggers: ['scan.started'] });
  const project = createProject({ 'a.md': 'A', ...plugin('slow', { 'hook.js': slow }) });
  const server = await serve(project);
  const { socket, events, next } = await quietClient(server);
  const closed = once(socket, 'close');
  project.write({ 'b.md': 'B' });
  await next('scan.started');
  expect(await server.stop(signal)).toMatchObject({ code: 0, stdout: '' });
  expect((await closed).map(String)).toEqual(['1001', 'server shutdown']);
  expect(events.at(-1)).toMatchObject({ type: 'scan.completed', data: { nodes: 2 } });
});
