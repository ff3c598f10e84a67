import { statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { describe, expect, test } from 'vitest';
import { hook, plugin } from '../support/plugins.ts';
import { createProject, until } from '../support/project.ts';
import { COUNTERS } from '../support/stores.ts';

const counts = async (project) => (await project.scan()).issues.map(({ message }) => Number(message));
const ring = (size, tag) =>
  Object.fromEntries(
    Array.from({ length: size }, (_, index) => [
      `n/${index}.md`,
      `---\nname: ${tag}\n---\n[next](${(index + 1) % size}.md) [x](${tag}.md)`,
    ]),
  );

/** Every node, link and issue comes from the same version of the files. */
async function expectOneWholeResult(project, size) {
  const { nodes, links, issues } = await project.json('graph');
  expect([nodes.length, links.length, issues.length]).toEqual([size, size * 2, size]);
  expect(new Set([...nodes.map(({ title }) => `${title}.md`), ...issues.map(({ data }) => data.target)]).size).toBe(1);
  expect((await project.json('doctor')).checks.find(({ id }) => id === 'database').status).toBe('ok');
}

describe.concurrent('the stored result is whole', () => {
  test('after several scans at once on a new project', async () => {
    const project = createProject(ring(300, 'one'));
    const outcomes = await Promise.all(Array.from({ length: 4 }, () => project.sm('scan', '-q', '--no-tokens')));
    expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual(Array(4).fill([0, '']));
    await expectOneWholeResult(project, 300);
  });

  test('after a scan is killed around the moment that it writes', async () => {
    const signals = hook("console.warn('storing');", {
      triggers: ['rule.completed'],
      filter: { ruleId: 'core/unknown-field' },
    });
    const project = createProject({ ...ring(1500, 'first'), ...plugin('lab', { 'main.js': signals }) });
    await project.scan();
    for (const delayMs of [0, 15, 40, 80, 160, 320]) {
      project.write(ring(1500, `after-${delayMs}`));
      const { child, output, done } = project.start(['scan', '--no-tokens']);
      await until(() => output.stderr.includes('storing'));
      setTimeout(() => child.kill('SIGKILL'), delayMs);
      await done;
      await expectOneWholeResult(project, 1500);
    }
  }, 240_000);
});

describe.concurrent('sm db', () => {
  test("a backup restores into an empty project with every plugin's data", async () => {
    const project = createProject({ 'a.md': '', ...COUNTERS });
    await counts(project);
    const { path } = await project.json('db', 'backup');
    const empty = createProject();
    expect((await empty.sm('db', 'restore', path)).code).toBe(2);
    expect((await empty.json('db', 'restore', path, '--dry-run')).plugins).toEqual(['by-row']);
    expect(empty.has('.skill-map')).toBe(false);
    await empty.sm('db', 'restore', path, '--yes');
    expect(await empty.json('list')).toMatchObject([{ path: 'a.md' }]);
    empty.write({ 'a.md': '', ...COUNTERS });
    expect(await counts(empty)).toEqual([2, 2]);
  });

  test('a restore mends a damaged database, and a damaged backup replaces nothing', async () => {
    const project = createProject({ 'a.md': '', ...COUNTERS });
    await counts(project);
    for (const out of ['good.db', 'cut.db']) await project.sm('db', 'backup', '--out', out);
    truncateSync(join(project.root, 'cut.db'), statSync(join(project.root, 'cut.db')).size / 2);
    expect(await project.sm('db', 'restore', 'cut.db', '--yes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('cannot be restored'),
    });
    expect(await counts(project)).toEqual([2, 2]);
    truncateSync(join(project.root, '.skill-map/skill-map.db'), 8192);
    expect((await project.sm('doctor')).code).toBe(2);
    expect((await project.sm('doctor')).stdout).toMatch(/^ok +settings/m);
    await project.sm('db', 'restore', 'good.db', '--yes');
    expect(await counts(project)).toEqual([2, 2]);
  });

  test('reset goes as far as it is told to', async () => {
    const project = createProject({ 'a.md': '', ...COUNTERS });
    await counts(project);
    expect((await project.json('db', 'reset', '--state', '-n')).rows).toMatchObject({
      scan_nodes: 1,
      state_plugin_kvs: 1,
    });
    await project.sm('db', 'reset');
    expect((await project.sm('list')).code).toBe(2);
    expect((await project.sm('db', 'reset', '--state')).code).toBe(2);
    expect(await counts(project)).toEqual([2, 2]);
    await project.sm('db', 'reset', '--state', '--yes');
    expect(await counts(project)).toEqual([1, 1]);
    await project.sm('db', 'reset', '--hard', '--force');
    expect([
      project.has('.skill-map/skill-map.db'),
      project.has('.skill-map/plugin-data/by-row.db'),
      project.has('.skill-map/plugins'),
    ]).toEqual([false, false, true]);
  });

  test('a dump loads into SQLite with nothing lost, and the shell answers', async () => {
    const project = createProject({ 'a.md': '', ...COUNTERS });
    await counts(project);
    const copy = new DatabaseSync(':memory:');
    copy.exec((await project.sm('db', 'dump')).stdout);
    expect({ ...copy.prepare('SELECT note, path FROM plugin_by_row_runs, scan_nodes').get() }).toEqual({
      note: "it's\r\x1b",
      path: 'a.md',
    });
    expect((await project.sm('db', 'dump', '--tables', 'scan_nodes')).stdout.match(/CREATE TABLE/g)).toHaveLength(1);
    const shell = await project.sm('db', 'shell', { input: 'SELECT path\nFROM scan_nodes;\nNOT SQL;\n' });
    expect(shell).toMatchObject({ code: 2, stdout: 'path\na.md\n', stderr: expect.stringContaining('syntax error') });
    expect(await project.sm('db', 'browser', { env: { PATH: '' } })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('DB Browser for SQLite'),
    });
  });

  test('a database from a newer sm is refused, not changed', async () => {
    const project = createProject();
    await project.scan();
    await project.sm('db', 'shell', { input: 'PRAGMA user_version = 99;' });
    expect(await project.sm('scan')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('written by a newer sm'),
    });
  });
});
