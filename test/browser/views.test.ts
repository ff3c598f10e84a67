import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { hook, plugin, rule } from '../support/plugins.ts';
import { createProject, REPOSITORY } from '../support/project.ts';
import { serve } from '../support/server.ts';
import { findColor, openPage, textOf } from './page.ts';

const BREW = '.claude/skills/brew/SKILL.md';
const SERVE = '.claude/commands/serve.md';

const project = createProject({
  ...plugin('flaky', { 'rule.js': rule("throw new Error('out of tea');") }),
  ...plugin('nosy', { 'hook.js': hook('process.env.OTHER;') }, { security: { env: ['TEAM_TOKEN'] } }),
  ...plugin('waiting', { 'hook.js': hook('') }, { security: { env: ['TEAM_TOKEN'] } }),
});
for (const name of ['.claude', 'notes', 'CLAUDE.md'])
  cpSync(join(REPOSITORY, 'examples/project', name), join(project.root, name), { recursive: true });
await project.sm('plugins', 'grant', 'nosy', '--yes');
const server = await serve(project);
const { kindRegistry } = await server.get('/api/config');

const listed = (page) => expect.poll(() => page.locator('.results .row .grow > span').allInnerTexts());

test('filters narrow the list, and outlast a reload', async () => {
  const { page } = await openPage(server);
  await page.getByRole('button', { name: 'Skills' }).click();
  await listed(page).toEqual(['brew', 'taste']);
  await page.getByRole('button', { name: 'Warning' }).click();
  await page.reload();
  await listed(page).toEqual(['brew']);
  await page.goBack();
  await listed(page).toEqual(['brew', 'taste']);
  await page.getByRole('searchbox').fill('coffee');
  await page.getByRole('link', { name: 'Clear the search and filters' }).click();
  await listed(page).toHaveLength(7);
});

test('a click on the map selects a node, and a double click keeps to its neighbours', async () => {
  const { page, inspector } = await openPage(server);
  await listed(page).toHaveLength(7);
  const command = () => findColor(page, kindRegistry.command.color);
  await expect.poll(command).not.toBeNull();
  await page.mouse.click(...Object.values(await command()));
  await textOf(inspector).toContain(SERVE);
  await page.mouse.dblclick(...Object.values(await command()));
  await listed(page).toEqual(['serve', 'brew', 'CLAUDE', 'house-rules']);
  expect(await findColor(page, kindRegistry.agent.color)).toBeNull();
});

test('the keyboard alone finds a node, focuses on it and moves the map', async () => {
  const { page, inspector } = await openPage(server);
  await listed(page).toHaveLength(7);
  await page.keyboard.type('/taste');
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await textOf(inspector).toContain('Judges a cup');
  await page.keyboard.press('f');
  await textOf(page.locator('.focus')).toContain('taste and its neighbours');
  for (const key of ['Escape', 'Escape']) await page.keyboard.press(key);
  expect(new URL(page.url()).search).toBe('?q=taste');

  await page.goto(server.url);
  await listed(page).toHaveLength(7);
  const across = async () => (await findColor(page, kindRegistry.command.color))?.x;
  await expect.poll(across).toBeDefined();
  const before = await across();
  await page.locator('canvas').press('ArrowLeft');
  await expect.poll(across).toBeCloseTo(before + 80, -1);
});

test('an issue leads to its line, and the body to other nodes', async () => {
  const { page, inspector } = await openPage(server, '/issues?rule=broken-ref');
  await page.getByRole('link', { name: `${BREW}:10` }).click();
  await textOf(inspector.locator('.source [aria-current]')).toMatch(/^2\. Look up the leaf.*does not exist/s);
  await textOf(inspector.getByRole('region', { name: 'Links out' })).toMatch(/house-rules.*not a node, line 10/s);
  await textOf(inspector.getByRole('region', { name: 'Links in' })).toContain('sommelier');
  await textOf(inspector.locator('.figures')).toMatch(/Tokens\s+\d+/);
  await inspector.getByRole('link', { name: 'Rendered' }).click();
  await inspector.getByRole('link', { name: 'house rules' }).click();
  await textOf(inspector.locator('.markdown')).toContain('never boil it twice');
});

test('a stored summary is shown, and said to be stale', async () => {
  const db = new DatabaseSync(join(project.root, '.skill-map/skill-map.db'), { timeout: 10_000 });
  const columns = 'node_id, summarizer_action_id, kind, summarizer_version, body_hash_at_generation, generated_at';
  db.prepare(
    `INSERT INTO state_summaries (${columns}, summary_json) VALUES (?, 'core/x', 'command', '1', '', 1, ?)`,
  ).run(SERVE, JSON.stringify({ whatItDoes: 'Carries the pot.', sideEffects: ['A wet table'] }));
  db.close();
  const { inspector } = await openPage(server, `/?node=${SERVE}`);
  await textOf(inspector.getByRole('region', { name: 'Summary' })).toMatch(
    /Carries the pot.*A wet table.*has changed/s,
  );
});

test('the plugins view shows failures, refusals, cost and consent, and offers no way to give it', async () => {
  const { page } = await openPage(server, '/plugins');
  const section = (name) => textOf(page.getByRole('region', { name }));
  await section('Failures').toMatch(/out of tea\s+at evaluate \(rule\.js:4:\d+\)/);
  await page.getByRole('link', { name: 'nosy' }).click();
  await section('Permissions').toMatch(/env: TEAM_TOKEN\s+granted/);
  await section('Calls').toMatch(/OTHER.*refused/s);
  await section('Extensions').toMatch(/nosy\/listener.*\d ms\s+[\d.]+ MB/s);
  await page.getByRole('link', { name: 'waiting' }).click();
  await section('Permissions').toMatch(/not granted.*sm plugins grant waiting/s);
  expect(await page.locator('main').locator('button, input').count()).toBe(0);
});

test("the theme follows the system until it is switched, with each of the provider's colours", async () => {
  const { page } = await openPage(server, '/', { colorScheme: 'dark' });
  await expect.poll(() => findColor(page, kindRegistry.skill.colorDark)).not.toBeNull();
  await page.getByRole('button', { name: 'Switch to the light theme' }).click();
  await page.reload();
  await expect.poll(() => findColor(page, kindRegistry.skill.color)).not.toBeNull();
  expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(246, 247, 249)');
});

test('with no scan the page says how to get one', async () => {
  const { page } = await openPage(await serve(createProject(), '--no-watcher'));
  await textOf(page.locator('main')).toMatch(/No scan yet.*sm scan/s);
});

test('an empty project fills, survives bad settings, and catches up after a restart', async () => {
  const fresh = createProject();
  const first = await serve(fresh);
  const { page, inspector } = await openPage(first, '/?node=a.md');
  await textOf(page.locator('main')).toContain('Nothing to map yet');
  fresh.write({ 'a.md': 'First words.' });
  await textOf(inspector).toContain('First words.');

  fresh.write({ '.skill-map/settings.json': '{' });
  await textOf(page.getByRole('alert')).toMatch(/The last scan failed.*settings\.json/);
  fresh.write({ '.skill-map/settings.json': {} });
  await page.getByRole('alert').waitFor({ state: 'detached' });

  await first.stop();
  await textOf(page.getByRole('alert')).toContain('The server has stopped');
  fresh.remove('a.md');
  fresh.write({ 'b.md': 'B' });
  await serve(fresh, '--port', new URL(first.url).port);
  await textOf(inspector).toContain('Not in the last scan');
  await listed(page).toEqual(['b']);
});

test("a job's summary appears without a scan", async () => {
  const own = createProject({ 'a.md': 'A' });
  await own.scan();
  const { page, inspector } = await openPage(await serve(own, '--no-watcher'), '/?node=a.md');
  await textOf(inspector).toContain('a.md');
  await textOf(page.getByRole('status').first()).toContain('Scanned');
  const safety = { injectionDetected: false, contentQuality: 'clean' };
  own.write({ 'report.json': { confidence: 1, safety, whatItCovers: 'The first letter.' } });
  await own.sm('job', 'submit', 'core/note-summarizer', '-n', 'a.md');
  const { id, nonce } = await own.json('job', 'claim');
  await own.sm('record', '--id', id, '--nonce', nonce, '--status', 'completed', '--report', 'report.json');
  await textOf(inspector).toContain('The first letter.');
});
