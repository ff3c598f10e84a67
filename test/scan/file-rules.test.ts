import { symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { runRuleOnFile, testRule } from 'skill-map-host/testkit';
import { describe, expect, test } from 'vitest';
import { withScanner } from '../support/in-process.ts';
import { fileRule, plugin, skill } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, observe } from '../support/processes.ts';
import { createProject, writeFiles } from '../support/project.ts';
import { placesOf } from '../support/results.ts';

const SETTINGS = '.skill-map/settings.json';
const TODO =
  "for (const { index } of ctx.prose.matchAll(/TODO/g)) ctx.report({ message: 'todo', ...ctx.locate(index) });";
const tell = (value) => `ctx.report({ message: JSON.stringify(${value} ?? null) });`;

const withRule = (body, files, metadata = {}, manifest = {}) =>
  createProject({ ...files, ...plugin('lab', { 'main.js': fileRule(body, metadata) }, manifest) });
const failuresIn = ({ issues }) => issues.filter(({ ruleId }) => ruleId === 'plugin-failed');
const foundIn = ({ issues }) =>
  issues.filter(({ data, ruleId }) => data?.plugin === 'lab' && ruleId !== 'plugin-failed');
const toldIn = (result) =>
  Object.fromEntries(foundIn(result).map(({ nodeIds, message }) => [nodeIds[0], JSON.parse(message)]));
const manyFiles = (count, text) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}.md`, text]));

describe.concurrent('checkFile', () => {
  test('is handed the whole file and its parse, with LF line ends and no byte-order mark', async () => {
    const body = tell(
      '[ctx.node.path, ctx.text, ctx.body, ctx.bodyLine, ctx.frontmatter, ctx.prose, ctx.headings, ctx.links.map((link) => link.href), ctx.locate(2)]',
    );
    const project = withRule(body, { 'a.md': '\uFEFF---\r\ntitle: T\r\n---\r\n# H\r\n`c` [l](a.md)\r\n' });
    expect(toldIn(await project.scan())['a.md']).toEqual([
      'a.md',
      '---\ntitle: T\n---\n# H\n`c` [l](a.md)\n',
      '# H\n`c` [l](a.md)\n',
      4,
      { title: 'T' },
      '# H\n    [l](a.md)\n',
      [{ depth: 1, text: 'H', offset: 0 }],
      ['a.md'],
      { line: 4, column: 3, offset: 19 },
    ]);
  });

  test('keeps good reports, and owns up to bad ones in every scan', async () => {
    const reports = {
      'edits.md': { offset: 4, edits: [{ start: 4, end: 7, text: '2' }], helpUrl: 'https://example.com/r' },
      'line-zero.md': { line: 0 },
      'outside.md': { edits: [{ start: 0, end: 99, text: '' }] },
      'overlap.md': { edits: [0, 1].map((start) => ({ start, end: 3, text: '' })) },
      'posing.md': { ruleId: 'broken-ref' },
      'smuggled.md': { data: { plugin: 'core', helpUrl: 'javascript:1', edits: [1], own: true } },
    };
    const files = Object.fromEntries(Object.keys(reports).map((path) => [path, 'one\ntwo\n']));
    const project = withRule(`ctx.report({ message: 'm', ...${JSON.stringify(reports)}[ctx.node.path] });`, files);
    const result = await project.scan();
    const { edits, helpUrl } = reports['edits.md'];
    expect(foundIn(result).map(({ nodeIds, ruleId, data }) => [nodeIds[0], ruleId, data])).toEqual([
      ['edits.md', 'checker', { plugin: 'lab', line: 2, column: 1, edits, helpUrl }],
      ['outside.md', 'checker', { plugin: 'lab' }],
      ['overlap.md', 'checker', { plugin: 'lab' }],
      ['posing.md', 'checker', { plugin: 'lab' }],
      ['smuggled.md', 'checker', { plugin: 'lab', own: true }],
    ]);
    expect(failuresIn(result)).toMatchObject([{ data: { reason: 'output' } }]);
    project.remove('line-zero.md');
    project.remove('outside.md');
    project.remove('posing.md');
    expect(failuresIn(await project.scan('--changed'))).toMatchObject([
      { message: expect.stringMatching(/overlap\.md.*`edits` were dropped/) },
    ]);
  });

  test('is called again only when the file, its options, its configuration or the rule changes', async () => {
    const body = `ctx.log.warn('checking', ctx.node.path); ${TODO}`;
    const metadata = { configFiles: ['.tealint.json'] };
    const project = withRule(body, { 'a.md': 'TODO\n', 'sub/b.md': 'TODO\n' }, metadata);
    const checked = async (...flags) => {
      const { stdout, stderr } = await project.sm('scan', '--json', '--no-tokens', ...flags);
      expect(foundIn(JSON.parse(stdout))).toHaveLength(2);
      return [...stderr.matchAll(/checking (\S+)/g)].map(([, path]) => path).sort();
    };
    expect(await checked()).toEqual(['a.md', 'sub/b.md']);
    expect(await checked()).toEqual([]);
    project.write({ 'a.md': '\nTODO\n' });
    expect(await checked('--changed')).toEqual(['a.md']);
    project.write({ 'a.md': '\n\nTODO\n' });
    expect(await checked()).toEqual(['a.md']);
    project.write({ 'sub/.tealint.json': { loud: true } });
    expect(await checked('--changed')).toEqual(['sub/b.md']);
    project.write({ [SETTINGS]: { rules: { checker: { overrides: [{ files: ['a.md'], options: { n: 1 } }] } } } });
    expect(await checked('--changed')).toContain('a.md');
    project.write(plugin('lab', { 'main.js': fileRule(`${body} // edited`, metadata) }));
    expect(await checked()).toEqual(['a.md', 'sub/b.md']);
  });

  test('loses only the findings of a file that throws or hangs, and calls a timeout a timeout', async () => {
    const body = `${TODO} if (ctx.text.includes('throw')) throw new Error('spilled'); while (ctx.text.includes('hang'));`;
    // Enough files that the bad ones share a call with good ones.
    const project = withRule(body, { ...manyFiles(130, 'TODO\n'), 'f1.md': 'TODO throw\n', 'f2.md': 'TODO hang\n' });
    const result = await project.scan();
    const paths = foundIn(result).map(({ nodeIds }) => nodeIds[0]);
    expect([paths.length, paths.includes('f1.md'), paths.includes('f2.md')]).toEqual([128, false, false]);
    const failures = failuresIn(result).map(({ data, message }) => `${data.reason} ${message}`);
    expect(failures.sort()).toEqual([
      expect.stringMatching(/^error .*f1\.md.*spilled/),
      expect.stringMatching(/^timeout .*f2\.md.*did not finish within 3 s/),
    ]);
    const [{ diagnostics }] = (await project.json('plugins', 'doctor', 'lab')).plugins;
    const { message, fix } = diagnostics.find(({ code }) => code === 'failed-timeout');
    expect(`${message} ${fix}`).not.toMatch(/memory/i);
  });

  test('is given up when it hangs on every file, and names only so many files when it throws on each', async () => {
    const messagesOf = async (body) =>
      failuresIn(await withRule(body, manyFiles(30, '')).scan()).map(({ message }) => message);
    const hanging = await messagesOf('await new Promise(() => {});');
    expect(hanging).toContainEqual(expect.stringContaining('skipped for the rest of the scan'));
    expect(hanging.length).toBeLessThan(20);
    const throwing = await messagesOf("throw new Error('spilled');");
    expect(throwing.filter((message) => message.includes('spilled'))).toHaveLength(20);
    expect(throwing).toContainEqual(expect.stringContaining('more files than the 20'));
  });

  test.runIf(CAN_SEE_PROCESSES && availableParallelism() > 1)('runs in several processes', async () => {
    const processesFor = async (count) => {
      const project = withRule(TODO, manyFiles(count, 'TODO\n'));
      await project.json('plugins', 'list');
      const { stdout, pids } = await observe(project.start(['scan', '--json', '--no-tokens']));
      expect(foundIn(JSON.parse(stdout))).toHaveLength(count);
      return pids.length;
    };
    expect(await processesFor(40)).toBeGreaterThan(await processesFor(1));
  });

  test('takes turns with a store, and then runs in every full scan', async () => {
    const body = `const count = (await ctx.store.get('count')) + 1; await ctx.store.set('count', count); ${tell('count')}`;
    const project = withRule(body, manyFiles(4, ''), {}, { storage: { mode: 'kv' } });
    expect(Object.values(toldIn(await project.scan())).sort()).toEqual([1, 2, 3, 4]);
    expect(Object.values(toldIn(await project.scan())).sort()).toEqual([5, 6, 7, 8]);
  });

  test('sees only its applicableKinds', async () => {
    const files = { 'a.md': 'TODO\n', '.claude/skills/s/SKILL.md': skill('s', 'TODO') };
    const result = await withRule(TODO, files, { applicableKinds: ['skill'] }).scan();
    expect(placesOf(result, 'lab')).toEqual(['.claude/skills/s/SKILL.md:5 checker']);
  });
});

describe.concurrent.each([
  ['id', 'tea-1'],
  ['qualified id', 'lab/tea-1'],
  ['alias', 'no-milk'],
  ['rule set', 'teas'],
])('an issue that is called by its %s', (_what, name) => {
  const body = `for (const { index } of ctx.prose.matchAll(/milk/g))
      ctx.report({ message: 'milk', ruleId: 'tea-1', ruleSet: 'teas', ...ctx.locate(index) });
    ctx.report({ message: 'other', ruleId: 'tea-2', line: 1 });`;
  const metadata = { emitsRuleIds: ['tea-1', 'tea-2'], ruleAliases: { 'tea-1': ['no-milk'] } };

  test('takes a severity, an override, a comment, --rules and the baseline', async () => {
    const rules = { [name]: { severity: 'error', overrides: [{ files: ['b.md'], severity: 'off' }] } };
    const files = { 'a.md': `<!-- sm-disable-next-line ${name} -->\nmilk\n\nmilk\n`, 'b.md': 'milk\n' };
    const project = withRule(body, { ...files, [SETTINGS]: { rules } }, metadata);
    const result = await project.scan();
    expect(placesOf(result, 'lab')).toEqual(['a.md:1 tea-2', 'a.md:4 tea-1', 'b.md:1 tea-2']);
    expect(await project.json('check', '--rules', name)).toMatchObject([{ ruleId: 'tea-1', severity: 'error' }]);
    if (name !== 'tea-1') return;
    await project.sm('check', '--update-baseline');
    project.write({ 'a.md': `\n${files['a.md']}`, 'c.md': 'milk\n' });
    await project.scan();
    expect(await project.json('check', '--rules', name)).toMatchObject([{ nodeIds: ['c.md'] }]);
  });
});

test("a rule's own id selects what it reported under ids that it does not list", async () => {
  const project = withRule("ctx.report({ message: 'm', ruleId: 'a-word' });", { 'a.md': '' });
  await project.scan();
  expect(await project.json('check', '--rules', 'checker')).toMatchObject([{ ruleId: 'a-word' }]);
});

test('each rule id gets its own options, by alias and by path too', async () => {
  const overrides = [{ files: ['b.md'], options: { cups: 2 } }];
  const rules = { 'no-milk': { options: { cups: 1, hot: true }, overrides }, checker: { options: { all: true } } };
  const metadata = { emitsRuleIds: ['tea-1', 'tea-2'], ruleAliases: { 'tea-1': ['no-milk'] } };
  const files = { 'a.md': '', 'b.md': '', [SETTINGS]: { rules } };
  expect(toldIn(await withRule(tell("[ctx.config, ctx.ruleOptions['tea-1']]"), files, metadata).scan())).toEqual({
    'a.md': [{ all: true }, { cups: 1, hot: true }],
    'b.md': [{ all: true }, { cups: 2, hot: true }],
  });
});

describe.concurrent('configFiles', () => {
  const configFiles = ['.tealint.jsonc', '.tealint.yaml', '.tealintrc', '.tealint.js'];
  const configured = (files) => withRule(tell('ctx.configFile'), files, { configFiles });

  test('gives the nearest, over what it extends, and runs no JavaScript', async () => {
    const project = configured({
      '.tealint.jsonc': '// comment\n{ "a": 1, "b": 1, }',
      '.tealint.yaml': 'second: true\n',
      'yaml/.tealint.yaml': 'extends: ../.tealint.jsonc\nb: 2\n',
      'rc/.tealintrc': '{ "extends": "a-package" }',
      'code/.tealint.js': "require('fs').writeFileSync('ran', '');",
      ...Object.fromEntries(['a.md', 'yaml/deep/a.md', 'rc/a.md', 'code/a.md'].map((path) => [path, ''])),
    });
    const { stdout, stderr } = await project.sm('scan', '--json');
    const top = { path: '.tealint.jsonc', value: { a: 1, b: 1 } };
    expect(toldIn(JSON.parse(stdout))).toEqual({
      'a.md': top,
      'code/a.md': top,
      'rc/a.md': { path: 'rc/.tealintrc', value: { extends: 'a-package' } },
      'yaml/deep/a.md': { path: 'yaml/.tealint.yaml', value: { a: 1, b: 2 } },
    });
    expect(stderr).toContain('code/.tealint.js is JavaScript, which sm never runs');
    expect(project.has('ran')).toBe(false);
  });

  test.each([
    ['is not JSON', { 'sub/.tealint.jsonc': '{\n"a" 1 }' }, /sub\/\.tealint\.jsonc:2: it is not valid JSON/],
    ['is not YAML', { 'sub/.tealint.yaml': 'a: 1\nb: [\n' }, /sub\/\.tealint\.yaml:\d: it is not valid YAML/],
    ['extends itself', { 'sub/.tealintrc': 'extends: ./.tealintrc' }, /extends itself/],
    ['extends JavaScript', { 'sub/.tealintrc': 'extends: ./base.js', 'sub/base.js': '' }, /never runs/],
    ['extends .env', { 'sub/.tealintrc': 'extends: ../.env' }, /not a JSON or YAML file/],
    ['extends a file outside', { 'sub/.tealintrc': 'extends: ../../outside.json' }, /outside\.json cannot be read/],
    ['extends a note', { 'sub/.tealintrc': 'extends: ../keys.txt', 'keys.txt': 'key: TOP-SECRET' }, /not a JSON or/],
  ])('one that %s fails the files under it', async (_what, files, message) => {
    const project = configured({ 'a.md': '', 'sub/a.md': '', '.env': 'key: TOP-SECRET', ...files });
    writeFiles(join(project.root, '..'), { 'outside.json': { key: 'TOP-SECRET' } });
    const result = await withScanner(project, (scan) => scan({}));
    expect(toldIn(result)).toEqual({ 'a.md': null });
    expect(failuresIn(result)).toMatchObject([{ message: expect.stringMatching(message) }]);
  });

  test.each(['.env', '../outside.json'])('a link to %s is not read', async (target) => {
    const project = configured({ 'a.md': '', [target]: { key: 'TOP-SECRET' } });
    symlinkSync(target, join(project.root, '.tealintrc'));
    const { stdout, stderr } = await project.sm('scan', '--json');
    expect(failuresIn(JSON.parse(stdout))).toMatchObject([
      { message: expect.stringContaining('.tealintrc cannot be read') },
    ]);
    expect(stdout + stderr).not.toContain('TOP-SECRET');
  });

  test('a link to a configuration in the project is read, in any folder', async () => {
    const project = configured({ 'sub/a.md': '', 'shared/tea.json': { a: 1 } });
    symlinkSync('../shared/tea.json', join(project.root, 'sub/.tealint.jsonc'));
    expect(toldIn(await project.scan())['sub/a.md']).toEqual({ path: 'sub/.tealint.jsonc', value: { a: 1 } });
  });

  test.each(['.npmrc', '../.tealintrc'])('%s may not be named', async (name) => {
    expect(await withRule('', {}, { configFiles: [name] }).plugin('lab')).toMatchObject({
      status: 'invalid-manifest',
      statusReason: expect.stringContaining('configFiles'),
    });
  });
});

describe.concurrent('the testkit', () => {
  const text = '---\ntitle: T\n---\n`TODO` TODO\n';

  test('testRule holds a rule for one file to its lines and columns', async () => {
    const folder = join(withRule(TODO, {}).root, '.skill-map/plugins/lab');
    const table = (line) => ({
      valid: [{ files: { 'a.md': '`TODO`\n' } }],
      invalid: [{ name: 'the case', files: { 'a.md': text }, issues: [{ line, column: 8 }] }],
    });
    await testRule(folder, 'checker', table(4));
    await expect(testRule(folder, 'checker', table(1))).rejects.toThrow(/the case/);
  });

  test.each([
    ['LF', text],
    ['CRLF and a byte-order mark', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ])('runRuleOnFile gives what the host would, for %s', async (_what, given) => {
    const rule = {
      id: 'checker',
      checkFile: new Function('ctx', `${TODO} ctx.report({ message: ctx.text, offset: 4 });`),
    };
    expect(await runRuleOnFile(rule, { text: given })).toEqual([
      { ruleId: 'checker', severity: 'warn', message: 'todo', line: 4, column: 8, offset: 24 },
      { ruleId: 'checker', severity: 'warn', message: text, line: 2, column: 1, offset: 4 },
    ]);
  });
});
