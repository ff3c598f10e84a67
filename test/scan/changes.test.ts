import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withScanner } from '../support/in-process.ts';
import { extractor, plugin, probe, probed, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const move = ({ root }, from, to) => {
  mkdirSync(dirname(join(root, to)), { recursive: true });
  renameSync(join(root, from), join(root, to));
};

test('after any sequence of changes, --changed equals a full scan', async () => {
  const path = fc.constantFrom(
    'a.md',
    'b.md',
    'sub/a.md',
    'sub/SKILL.md',
    'sub/commands/pour.md',
    '.claude/commands/pour.md',
    '.claude/agents/host.md',
    '.gemini/commands/pour.toml',
    'run.sh',
  );
  const piece = fc.constantFrom(
    '[a](a.md)',
    '[b](../b.md#tea)',
    '# Tea',
    'run /pour',
    '/kit:pour',
    '@host',
    '[[a]]',
    '[s](run.sh)',
    'https://x.example',
    'TODO',
    'prompt = "x"',
  );
  const text = fc
    .tuple(fc.constantFrom('', skill('host'), '---\ndescription: a: b\n---\n'), fc.array(piece, { maxLength: 4 }))
    .map(([head, body]) => head + body.join('\n\n'));
  const finder = (word) =>
    `if (ctx.body.includes('${word}')) ctx.emitLink({ target: ctx.config.target ?? 'b.md', kind: 'references' });`;
  const surroundings = fc.constantFrom(
    plugin('lab', { 'main.js': extractor(finder('TODO')) }),
    plugin('lab', { 'main.js': extractor(finder('Tea')) }),
    plugin('lab', {
      'main.js': extractor(
        "if (ctx.node.path === 'a.md') throw new Error('no'); ctx.emitLink({ target: 'x', kind: 'invokes' });",
      ),
    }),
    { '.skill-map/settings.json': { plugins: { lab: { config: { target: 'a.md' } } } } },
    { '.skill-map/settings.json': { plugins: { claude: { enabled: false } }, scan: { tokenize: false } } },
    { '.skill-map/settings.json': { scan: { frontmatter: 'spec' }, ignore: ['b.md'] } },
    { 'sub/.claude-plugin/plugin.json': { name: 'kit' } },
    { '.obsidian/app.json': {} },
  );
  const removable = fc.oneof(
    path,
    fc.constantFrom('.skill-map/plugins', '.skill-map/settings.json', 'sub/.claude-plugin', '.obsidian'),
  );
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.tuple(path, text).map(([where, what]) => ({ write: { [where]: what } })) },
    { weight: 2, arbitrary: surroundings.map((write) => ({ write })) },
    { weight: 1, arbitrary: removable.map((remove) => ({ remove })) },
    { weight: 1, arbitrary: fc.tuple(path, path).map((rename) => ({ rename })) },
  );
  // A dry run compares against the same stored scan, so even the rename issues must be equal.
  const project = createProject();
  await withScanner(project, (scan, live) =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 3 }), async (steps) => {
        for (const { write, remove, rename } of steps) {
          if (write) project.write(write);
          if (remove) rmSync(join(project.root, remove), { recursive: true, force: true });
          if (rename && existsSync(join(project.root, rename[0]))) move(project, ...rename);
        }
        await live.reload();
        const full = await withScanner(project, (fresh) => fresh(), { dryRun: true });
        expect(await scan({ changed: true })).toEqual(full);
      }),
      { seed: 20260103, numRuns: 40, endOnFailure: true },
    ),
  );
}, 300_000);

describe.concurrent('the cache', () => {
  const logs = plugin('lab', { 'main.js': extractor("console.warn('extracting', ctx.node.path);") });
  const extracted = async (project, ...flags) =>
    (await project.sm('scan', ...flags)).stderr.match(/(?<=extracting ).*/g) ?? [];

  test("spares files until they, the plugin or the plugin's settings change", async () => {
    const project = createProject({ 'a.md': 'a', 'b.md': 'b', ...logs });
    await project.sm('scan');
    expect(await extracted(project, '--changed')).toEqual([]);
    project.write({ 'b.md': 'B' });
    expect(await extracted(project, '--changed')).toEqual(['b.md']);
    await project.sm('config', 'set', 'plugins.lab.config.depth', '1');
    expect(await extracted(project, '--changed')).toEqual(['a.md', 'b.md']);
    expect(await extracted(project)).toEqual([]);
    expect(await extracted(project, '--no-cache')).toEqual(['a.md', 'b.md']);
  });

  test('-n looks at one node and keeps the rest as it was', async () => {
    const project = createProject({ 'a.md': '', 'b.md': '', ...logs });
    await project.sm('scan');
    project.write({ 'a.md': '[x](gone.md)', 'b.md': '[y](gone.md)' });
    expect(await extracted(project, '-n', './a.md')).toEqual(['a.md']);
    expect((await project.json('check')).map(({ nodeIds }) => nodeIds[0])).toEqual(['a.md']);
    expect((await project.scan('--changed')).issues).toHaveLength(2);
    expect((await project.sm('scan', '-n', 'absent.md')).code).toBe(5);
  });
});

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
    move(project, 'old.md', 'new.md');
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
    move(project, 'a.md', 'c.md');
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
