import { describe, expect, test } from 'vitest';
import { extractor, plugin, probe, probed, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

describe.concurrent('renames', () => {
  const remembers =
    "const at = { nodePath: ctx.node.path }; if (!(await ctx.store.get('born', at))) await ctx.store.set('born', ctx.node.path, at);";
  const tells = "return Promise.all(ctx.nodes.map(({ path }) => ctx.store.get('born', { nodePath: path })));";
  const diary = plugin('diary', { 'a.js': extractor(remembers), 'b.js': probe(tells) }, { storage: { mode: 'kv' } });
  const ruleIds = ({ issues }) => issues.map(({ ruleId }) => ruleId).filter((id) => id !== 'probe');

  test("the same body is followed silently, with every plugin's data", async () => {
    const storage = { mode: 'dedicated', tables: ['seen'], migrations: ['sql/1.sql'] };
    const counts = extractor("await ctx.store.write('seen', { node_path: ctx.node.path });");
    const project = createProject({
      'old.md': 'Body',
      ...diary,
      ...plugin('log', { 'a.js': counts, 'sql/1.sql': 'CREATE TABLE seen (node_path);' }, { storage }),
    });
    await project.scan();
    project.move('old.md', 'new.md');
    expect(ruleIds(await project.scan())).toEqual([]);
    expect(probed(await project.scan('--changed'))).toEqual(['old.md']);
    expect(
      await project.json('db', 'shell', '--plugin', 'log', { input: 'SELECT DISTINCT node_path FROM seen' }),
    ).toEqual([{ node_path: 'new.md' }]);
  });

  test('the same frontmatter is followed with a warning, and can be undone', async () => {
    const project = createProject({ 'old.md': skill('a', 'One'), ...diary });
    await project.scan();
    project.remove('old.md');
    project.write({ 'new.md': skill('a', 'Two') });
    await project.scan();
    expect(await project.json('orphans')).toMatchObject([
      { ruleId: 'auto-rename-medium', data: { from: 'old.md', to: 'new.md', confidence: 'medium' } },
    ]);
    expect((await project.sm('orphans', 'undo-rename', 'new.md')).code).toBe(2);
    await project.sm('orphans', 'undo-rename', 'new.md', '--force');
    expect(await project.json('orphans')).toMatchObject([{ ruleId: 'orphan', nodeIds: ['old.md'] }]);
    expect(probed(await project.scan())).toEqual(['new.md']);
    expect((await project.sm('orphans', 'undo-rename', 'new.md', '--force')).code).toBe(5);
  });

  test('a rename can be undone after later scans, by naming the old path', async () => {
    const project = createProject({ 'old.md': skill('a', 'One'), 'other.md': '', ...diary });
    await project.scan();
    project.remove('old.md');
    project.write({ 'new.md': skill('a', 'Two') });
    await project.scan();
    await project.scan();
    const undo = (from) => project.json('orphans', 'undo-rename', 'new.md', '--from', from, '--force');
    expect(await undo('other.md')).toMatchObject({ ok: false });
    expect(await undo('old.md')).toMatchObject({ from: 'old.md', moved: 1 });
  });

  test('look-alikes are ambiguous, and an orphan with data waits to be reconciled', async () => {
    const project = createProject({ 'a.md': 'Same', 'b.md': 'Same', ...diary });
    await project.scan();
    project.move('a.md', 'c.md');
    project.remove('b.md');
    expect(ruleIds(await project.scan())).toEqual(['orphan', 'orphan', 'auto-rename-ambiguous']);
    await project.sm('orphans', 'reconcile', 'b.md', '--to', 'c.md');
    const result = await project.scan();
    expect([probed(result), ruleIds(result)]).toEqual([['b.md'], ['orphan']]);
    expect((await project.sm('orphans', 'reconcile', 'never.md', '--to', 'c.md')).code).toBe(5);
  });

  test('files without frontmatter are not taken for one another', async () => {
    const project = createProject({ 'a.md': 'One' });
    await project.scan();
    project.remove('a.md');
    project.write({ 'b.md': 'Two' });
    expect(ruleIds(await project.scan())).toEqual(['orphan']);
    expect(ruleIds(await project.scan())).toEqual([]);
  });
});

test('compare-with shows what changed since a dump, and stores nothing', async () => {
  const project = createProject({ 'a.md': '[b](b.md)', 'b.md': 'B' });
  project.write({ 'dump.json': await project.scan(), 'bad.json': { nodes: [] } });
  expect((await project.sm('scan', 'compare-with', 'dump.json')).code).toBe(0);
  project.write({ 'a.md': '\n[b](b.md) [c](gone.md)' });
  const { code, stdout } = await project.sm('scan', 'compare-with', 'dump.json');
  expect([code, stdout.split('\n').map((line) => line.slice(0, 8))]).toEqual([
    1,
    ['~  node ', '+  link ', '+  issue', ''],
  ]);
  expect(await project.json('check')).toEqual([]);
  expect(await project.sm('scan', 'compare-with', 'bad.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a scan result'),
  });
});
