import { cpSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { HISTORY_RULE_IDS } from '../../host/runtime/rule-ids.ts';
import { withScanner } from '../support/in-process.ts';
import { extractor, hook, plugin, probe, probed, provider, rule, skill } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, observe } from '../support/processes.ts';
import { createProject } from '../support/project.ts';

/** Every file has one time of modification, as it would if all were written within one tick of the clock. */
function writeInOneTick(project, files) {
  project.write(files);
  for (const path of Object.keys(files)) utimesSync(join(project.root, path), 1e9, 1e9);
}

const withOtherLinks = (text) => text.replace(/[ab](?=\.md|\]\])/g, (name) => (name === 'a' ? 'b' : 'a'));

test('after any sequence of changes, a scan that reuses results equals one that does not', async () => {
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
    'see `run.sh` and `sub/a.md`',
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
    plugin('lab', { 'main.js': probe("return [await ctx.exists('run.sh'), await ctx.list('sub')];") }),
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
    { weight: 2, arbitrary: fc.nat().map((rewrite) => ({ rewrite })) },
    { weight: 1, arbitrary: removable.map((remove) => ({ remove })) },
    { weight: 1, arbitrary: fc.tuple(path, path).map((rename) => ({ rename })) },
  );
  // A file that has just been written is known by its content, and an older one by its times.
  const [now, clock] = [Date.now, { ahead: 0 }];
  const spy = vi.spyOn(Date, 'now').mockImplementation(() => now() + clock.ahead);
  onTestFinished(() => spy.mockRestore());
  const project = createProject({ 'a.md': '[b](b.md)' });
  const command = (options) => withScanner(project, (scan) => scan(options), { dryRun: options?.fresh });
  const lasting = ({ nodes, links, issues }) => [
    nodes,
    links,
    issues.filter(({ ruleId }) => !HISTORY_RULE_IDS.has(ruleId)),
  ];
  const written = new Set(['a.md']);
  const round = fc.record({
    steps: fc.array(step, { minLength: 1, maxLength: 3 }),
    isOld: fc.boolean(),
    changed: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(round, async ({ steps, isOld, changed }) => {
      clock.ahead = isOld ? 60_000 : 0;
      for (const { write, rewrite, remove, rename } of steps) {
        const linking = [...written].filter((path) => project.has(path) && /[ab]\.md/.test(project.read(path)));
        if (write) writeInOneTick(project, write);
        const sameSize = linking[rewrite % linking.length];
        if (sameSize) writeInOneTick(project, { [sameSize]: withOtherLinks(project.read(sameSize)) });
        if (remove) rmSync(join(project.root, remove), { recursive: true, force: true });
        if (rename && project.has(rename[0])) project.move(...rename);
        for (const path of [...Object.keys(write ?? {}), ...(rename ?? [])]) written.add(path);
      }
      // A dry run compares against the same stored scan, so even the rename issues must be equal.
      const fresh = await command({ fresh: true });
      expect(await command({ changed })).toEqual(fresh);
      expect(lasting(await command())).toEqual(lasting(fresh));
    }),
    { seed: 20260103, numRuns: 30, endOnFailure: true },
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

  test('asks providers again when the head of a file changes, or when one goes by its text', async () => {
    const asks = (more) =>
      plugin('lab', { 'main.js': provider("console.warn('extracting', path); return null;", undefined, more) });
    const project = createProject({ 'a.md': skill('a', 'Tea.'), ...asks() });
    const afterWriting = (files) => {
      project.write(files);
      return extracted(project);
    };
    await project.sm('scan');
    expect(await afterWriting({ 'a.md': skill('a', '# Pot') })).toEqual([]);
    expect(await afterWriting({ 'a.md': skill('b', '# Pot') })).toEqual(['a.md']);
    expect(await afterWriting(asks({ needs: { text: ['Cup'] } }))).toEqual([]);
    expect(await afterWriting({ 'a.md': skill('b', '# Cup') })).toEqual(['a.md']);
  });

  test('a repeated scan prints the same summary, and has its graph in JSON', async () => {
    const project = createProject({ 'a.md': '[b](b.md)', 'b.md': '', 'skills/c/SKILL.md': skill('c') });
    const { stdout } = await project.sm('scan');
    expect(stdout).toContain('3 nodes (2 notes, 1 skill), 1 link');
    expect((await project.sm('scan')).stdout).toBe(stdout);
    expect((await project.json('scan')).links).toHaveLength(1);
  });

  test('a path in the text becomes a link when its file appears, and stops being one when that goes', async () => {
    const project = createProject({ 'skills/brew/SKILL.md': skill('brew', 'Run `tools/boil.sh`.') });
    const targets = async () => (await project.scan()).links.map(({ target }) => target);
    expect(await targets()).toEqual([]);
    project.write({ 'tools/boil.sh': '' });
    expect(await targets()).toEqual(['tools/boil.sh']);
    project.remove('tools/boil.sh');
    expect(await targets()).toEqual([]);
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

  test.runIf(CAN_SEE_PROCESSES).each(['scan', 'lint'])(
    '%s starts no sandbox when nothing has changed',
    async (verb) => {
      const project = createProject({ 'a.md': '[x](gone.md)', ...plugin('lab', { 'main.js': rule('return [];') }) });
      const first = await observe(project.start([verb]));
      const second = await observe(project.start([verb]));
      expect(first.pids).not.toEqual([]);
      expect(second).toMatchObject({ pids: [], stdout: first.stdout });
      expect(second.stdout).toContain('gone.md does not exist');
    },
  );

  test.each([
    ['a new file in a folder that held no node', (project) => project.write({ 'empty/deep/c.md': '' }), 3],
    ['a new ignore file', (project) => project.write({ 'sub/.gitignore': 'b.md' }), 1],
    ['an edit to an ignore file', (project) => project.write({ '.gitignore': 'kept/\nsub/' }), 1],
    [
      'a folder in place of a file',
      (project) => {
        rmSync(join(project.root, 'pot'));
        project.move('kept/pot', 'pot');
      },
      3,
    ],
  ])('a repeated scan sees %s', async (_name, change, nodes) => {
    const files = { 'a.md': '', 'sub/b.md': '', 'empty/deep/c.txt': '', 'kept/pot/d.md': '', pot: '' };
    const project = createProject({ ...files, '.gitignore': 'kept/' });
    expect((await project.scan()).nodes).toHaveLength(2);
    change(project);
    expect((await project.scan()).nodes).toHaveLength(nodes);
  });

  test('a repeated scan sees where a symbolic link now leads', async () => {
    const project = createProject({ '.gitignore': 'kept/', 'kept/one/a.md': '', 'kept/two/b.md': '' });
    for (const [folder, path] of [
      ['one', 'tea/a.md'],
      ['two', 'tea/b.md'],
    ]) {
      rmSync(join(project.root, 'tea'), { force: true });
      symlinkSync(join('kept', folder), join(project.root, 'tea'));
      expect((await project.scan()).nodes).toMatchObject([{ path }]);
    }
  });

  test('a repeated scan sees the target of a symbolic link appear where the walk does not go', async () => {
    const project = createProject({ '.gitignore': 'kept/', 'kept/other.txt': '' });
    symlinkSync(join('kept', 'one'), join(project.root, 'tea'));
    expect((await project.scan()).nodes).toEqual([]);
    project.write({ 'kept/one/a.md': '' });
    expect((await project.scan()).nodes).toMatchObject([{ path: 'tea/a.md' }]);
  });

  test('a hook, and a rule with a store, run in every scan', async () => {
    const counts = "const n = ((await ctx.store.get('n')) ?? 0) + 1; await ctx.store.set('n', n); return n;";
    const counting = createProject(plugin('lab', { 'main.js': probe(counts) }, { storage: { mode: 'kv' } }));
    expect([probed(await counting.scan()), probed(await counting.scan())]).toEqual([1, 2]);
    const hooked = createProject({ 'a.md': '', ...plugin('lab', { 'main.js': hook("console.warn('heard');") }) });
    await hooked.sm('scan');
    expect((await hooked.sm('scan')).stderr).toContain('heard');
  });

  test('what a clone brings in .skill-map hides no issue', async () => {
    const author = createProject({ 'a.md': '[x](b.md)', 'b.md': '' });
    await author.scan();
    const clone = createProject({ 'a.md': '[x](b.md)' });
    await clone.scan();
    for (const folder of [author.root, author.home])
      cpSync(join(folder, '.skill-map'), join(clone.root, '.skill-map'), { recursive: true });
    for (const verb of ['scan', 'lint', 'check'])
      expect((await clone.sm(verb)).stdout).toContain('b.md does not exist');
  });
});

test('an extension is handed only the files that it needs', async () => {
  const needs = {
    places: { places: ['**/.tea/**'] },
    markers: { markers: ['.kettle'] },
    providers: { providers: ['kitchen'] },
    text: { text: ['oolong'] },
    both: { places: ['**/.tea/**'], text: ['oolong'] },
    absent: { inProject: ['**/.coffee/**'] },
  };
  const finders = Object.entries(needs).map(([id, needs]) => [
    `${id}.js`,
    extractor(`console.warn('given ${id}', ctx.node.path);`, { id, needs }),
  ]);
  const cook = provider("return 'recipe';", undefined, { needs: { places: ['recipes/*.md'] } });
  const project = createProject({
    '.tea/green.md': '',
    '.tea/oolong.md': 'oolong',
    'home/.kettle': '',
    'home/deep/note.md': '',
    'recipes/scones.md': '',
    'plain.md': '---\ntea: oolong\n---\n',
    ...plugin('lab', { ...Object.fromEntries(finders), 'cook.js': cook }),
  });
  expect((await project.sm('scan')).stderr.match(/(?<=given ).*/g).sort()).toEqual([
    'both .tea/oolong.md',
    'markers home/deep/note.md',
    'places .tea/green.md',
    'places .tea/oolong.md',
    'providers recipes/scones.md',
    'text .tea/oolong.md',
    'text plain.md',
  ]);
});
