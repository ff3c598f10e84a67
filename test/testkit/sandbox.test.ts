import { readdirSync } from 'node:fs';
import { checkDeterminism, loadPlugin, makeFakeRunner, testRule } from 'skill-map-host/testkit';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { action, extractor, formatter, hook, pluginFiles, provider, rule, under } from '../support/plugins.ts';
import { temporaryFolder, writeFiles } from '../support/project.ts';

const settings = { scan: { tokenize: false } };
const files = { 'a.md': 'A\n', 'b.md': 'B\n' };

function folderOf(sources, manifest) {
  const parent = temporaryFolder();
  writeFiles(parent, under('mine', pluginFiles('mine', { 'schemas/report.json': {}, ...sources }, manifest)));
  return `${parent}/mine`;
}

async function load(folder, options) {
  const plugin = await loadPlugin(folder, { files, settings, ...options });
  onTestFinished(() => plugin.close());
  return plugin;
}

describe('grants', () => {
  const security = { network: ['api.example.com'], env: ['WORD'], files: ['*.txt'] };
  const body = `const outcome = (call) => call.catch((error) => error.name);
    return { env: process.env.WORD ?? null, file: await outcome(ctx.readFile('a.txt')),
      network: await outcome(fetch('https://api.example.com/', { method: 'PUT', body: 'é' }).then((r) => r.text())) };`;
  const folder = folderOf({ 'action.js': action(body) }, { security });
  const refused = 'PermissionDeniedError';

  test.each([
    [undefined, { env: 'word', file: 'text', network: 'PUT é' }],
    ['none', { env: null, file: refused, network: refused }],
    [{ files: ['*.txt'] }, { env: null, file: 'text', network: refused }],
  ])('%j', async (grants, report) => {
    const fetch = (_url, { method, body }) => new Response(`${method} ${body}`);
    const plugin = await load(folder, { grants, fetch, env: { WORD: 'word' }, files: { ...files, 'a.txt': 'text' } });
    expect(await plugin.runJob('worker', 'a.md')).toEqual(report);
  });

  test("without mocks there is no network, and none of the test's environment", async () => {
    vi.stubEnv('WORD', 'mine');
    expect(await (await load(folder)).runJob('worker', 'a.md')).toMatchObject({ env: null, network: 'TypeError' });
  });

  test('cannot go beyond the manifest', async () => {
    await expect(load(folder, { grants: { env: ['HOME'] } })).rejects.toThrow('does not ask for: env: HOME');
    await expect(load(folder, { grants: ['env'] })).rejects.toThrow("`grants` is 'all'");
  });

  test('a mocked redirect is checked like a real one', async () => {
    const plugin = await load(folder, { fetch: () => Response.redirect('https://other.example.com/', 302) });
    expect((await plugin.runJob('worker', 'a.md')).network).toBe(refused);
    expect(plugin.requests).toHaveLength(1);
  });
});

test('a probabilistic hook reaches the fake runner', async () => {
  const body =
    "await ctx.store.set('said', (await ctx.runner.run({ prompt: ctx.event.data.reason + ctx.config.end })).text);";
  const source = hook(body, { mode: 'probabilistic', triggers: ['job.failed'] });
  const runner = makeFakeRunner({ default: { text: 'sorry' } });
  const folder = folderOf({ 'hook.js': source }, { security: { runner: true }, storage: { mode: 'kv' } });
  const plugin = await load(folder, { runner, config: { end: '?' } });
  await plugin.emit('job.failed', { reason: 'why' });
  expect(runner.lastCall.prompt).toBe('why?');
  expect(await plugin.entries()).toMatchObject([{ key: 'said', value: 'sorry' }]);
  await expect(plugin.emit('scan.started')).rejects.toThrow('No hook of mine has the trigger');
});

test("a prompt goes to the fake runner, and the model's report is checked", async () => {
  const metadata = {
    mode: 'probabilistic',
    promptTemplateRef: 'prompt.md',
    expectedDurationSeconds: 5,
    precondition: { kind: ['note'] },
  };
  const source = `export default ${JSON.stringify({ id: 'sum', kind: 'action', version: '1.0.0', reportSchemaRef: 'schemas/report.json', ...metadata })};`;
  const report = { confidence: 1, safety: { injectionDetected: false, contentQuality: 'clean' } };
  const runner = makeFakeRunner({ default: { text: '{}' } });
  runner.queue({ text: `Here it is: ${JSON.stringify(report)}` });
  const plugin = await load(folderOf({ 'action.js': source, 'prompt.md': 'Sum it up.' }), { runner });
  expect(await plugin.runJob('sum', 'a.md')).toEqual(report);
  expect(runner.lastCall.prompt).toMatch(/Sum it up\.[\s\S]*<user-content id="a\.md">\nA\n/);
  await expect(plugin.runJob('sum', 'a.md')).rejects.toThrow('confidence');
  await plugin.write({ '.claude/agents/a.md': '' });
  await expect(plugin.runJob('sum', '.claude/agents/a.md')).rejects.toThrow('its kind must be note');
});

test('a probabilistic rule runs as a job', async () => {
  const source = rule("return [{ nodeIds: ['a.md'], message: (await ctx.runner.run({ prompt: 'Judge.' })).text }];", {
    mode: 'probabilistic',
  });
  const runner = makeFakeRunner({ default: { text: 'vague' } });
  const plugin = await load(folderOf({ 'rule.js': source }, { security: { runner: true } }), { runner });
  expect(await plugin.runJob('checker')).toMatchObject({ issues: [{ message: 'vague' }] });
});

describe('failures', () => {
  test("have the plugin's own file and line first in the stack, then the test's", async () => {
    const folder = folderOf({
      'rule.ts': `import { check } from './lib/check.ts';\n${rule('check();')}`,
      'lib/check.ts': "type A = 1;\nexport function check(): A {\n  throw new Error('boom');\n}",
    });
    const error = await (await load(folder)).scan().catch((thrown) => thrown);
    expect(error.message).toMatch(/boom \(lib\/check\.ts:3\)$/);
    expect(error.stack.split('\n')[1]).toContain(`${folder}/lib/check.ts:3:`);
    expect(error.stack).toContain('sandbox.test.ts');
    const tolerant = await load(folder, { allowFailures: true });
    expect((await tolerant.scan()).issues).toMatchObject([{ ruleId: 'plugin-failed' }]);
  });

  test('include the limits and checks of the host', async () => {
    const plugin = await load(
      folderOf({
        'extractor.js': extractor("if (ctx.body === 'loop') for (;;);"),
        'formatter.js': formatter('return 7;'),
        'action.js': action('return { n: 1 };'),
        'schemas/report.json': { required: ['words'] },
      }),
    );
    await expect(plugin.format('custom')).rejects.toThrow('must return a string');
    await expect(plugin.format('custon')).rejects.toThrow('Did you mean `custom`');
    await expect(plugin.runJob('worker', 'a.md')).rejects.toThrow(/does not match its schema.*words/);
    await expect(plugin.runJob('worker', 'c.md')).rejects.toThrow('c.md is not a node');
    await expect(plugin.query('SELECT 1')).rejects.toThrow('does not declare `dedicated` storage');
    await expect(plugin.write({ '../out.md': '' })).rejects.toThrow('not a path inside the project');
    await plugin.write({ 'a.md': 'loop' });
    await expect(plugin.scan()).rejects.toThrow('failed on a.md (timeout)');
  });

  test('at load name their cause', async () => {
    await expect(load(folderOf({ 'rule.js': `import 'node:test';\n${rule('')}` }))).rejects.toThrow(
      /rule\.js:1: `node:test`/,
    );
    await expect(load(temporaryFolder())).rejects.toThrow('has no plugin.json');
    await expect(load(folderOf({ 'rule.js': rule('') }), { settings: { scna: {} } })).rejects.toThrow('`scna`');
  });
});

test('closing leaves nothing behind', async () => {
  const [folder, scratch] = [folderOf({ 'rule.js': rule('return [];') }), temporaryFolder()];
  vi.stubEnv('TMPDIR', scratch);
  const plugin = await load(folder).finally(() => vi.unstubAllEnvs());
  await plugin.scan();
  expect(readdirSync(scratch)).toHaveLength(1);
  await plugin.close();
  expect(readdirSync(scratch)).toEqual([]);
  await expect(plugin.scan()).rejects.toThrow('has been closed');
});

describe('testRule', () => {
  const body = `const seen = await ctx.store.get('seen'); await ctx.store.set('seen', true);
    return ctx.nodes.filter((n) => seen || n.path === ctx.config.ban).map((n) => ({ nodeIds: [n.path], message: 'banned', data: { line: 1 } }));`;
  const folder = folderOf({ 'rule.js': rule(body) }, { storage: { mode: 'kv' } });
  const options = { ban: 'a.md' };

  test('starts each case afresh, and lists every one that fails', async () => {
    const error = await testRule(folder, 'checker', {
      settings,
      valid: [{ files }, { name: 'wrongly valid', files, options }, { files }],
      invalid: [
        { files, options, issues: [{ path: 'a.md', line: 1, message: /ban/, severity: 'warn' }] },
        { files, options, issues: [{ line: 2, mesage: 'x' }] },
      ],
    }).catch((thrown) => thrown);
    expect(error.message.split('\n')).toEqual([
      '2 of 5 cases failed for checker:',
      'valid[1] (wrongly valid)',
      '  expected 0 issues, not 1',
      '  found a.md:1: banned',
      'invalid[1]',
      '  expected issues[0].line to be 2, not 1',
      '  issues[0].mesage is not one of path, line, column, severity, message',
      '  found a.md:1: banned',
    ]);
  });

  test('refuses a table that would prove nothing', async () => {
    await expect(testRule(folder, 'cheker', { valid: [{ files }] })).rejects.toThrow('It has: checker');
    await expect(testRule(folder, 'checker', {})).rejects.toThrow('no `valid` or `invalid`');
    await expect(testRule(folder, 'checker', { invalid: [{ files, issues: [] }] })).rejects.toThrow(
      'at least one issue',
    );
  });
});

describe('checkDeterminism', () => {
  const check = (source, given = files) =>
    checkDeterminism(folderOf({ 'x.js': `let count = 0;\n${source}` }), { files: given, settings });

  test.each([
    ['links', extractor("ctx.emitLink({ target: 'n' + count++, kind: 'references' });"), /- a\.md: link .*"n0"/],
    ['enrichments', extractor('ctx.enrichNode({ n: count++ });'), /\+ a\.md: enrichment \{"n":1\}/],
    ['kinds', provider("return count++ ? null : 'recipe';"), /- a\.md: kind recipe/],
    ['issues', rule("return [{ nodeIds: [ctx.nodes[0].path], message: 'first' }];"), /\+ b\.md: issue/],
  ])('finds %s that depend on the order', (_name, source, difference) =>
    expect(check(source)).rejects.toThrow(difference),
  );

  test('passes a rule about links, whose positions do change', async () => {
    const source = rule(
      "return ctx.links.map((l, i) => ({ nodeIds: [l.source], linkIndices: [i], message: 'link' }));",
    );
    await expect(check(source, { 'a.md': '[b](b.md)', 'b.md': '[a](a.md)' })).resolves.toBeUndefined();
  });

  test('refuses files that would prove nothing', async () => {
    await expect(check(rule('return [];'))).rejects.toThrow('nothing was compared');
    await expect(check(rule('return [];'), { 'a.md': '' })).rejects.toThrow('no other order');
  });
});
