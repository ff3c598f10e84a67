import { KvKeyInvalidError, normalizeTrigger, PermissionDeniedError } from 'skill-map-host/sdk';
import * as kit from 'skill-map-host/testkit';
import { expect, test } from 'vitest';

test('builders keep the defaults of the reference testkit, and take any field', () => {
  expect(kit.node({ title: undefined })).not.toHaveProperty('title');
  expect(kit.node({ kind: undefined })).toMatchObject({
    path: '.claude/skills/example.md',
    kind: 'skill',
    provider: 'claude',
  });
  expect(kit.link({ raw: 'x' })).toMatchObject({
    target: '.claude/agents/architect.md',
    sources: ['testkit'],
    raw: 'x',
  });
  expect(kit.issue()).toStrictEqual({ ruleId: 'testkit', severity: 'warn', message: 'testkit issue', nodeIds: [] });
  expect(kit.scanResult({ nodes: [kit.node()] }).stats).toMatchObject({ nodesCount: 1, filesWalked: 1, linksCount: 0 });
});

test("an extractor's context holds the parsed body, and no store unless it is given", () => {
  const ctx = kit.extractorContextFromBody('# T\n`c` [a](b.md)');
  expect(ctx).toMatchObject({
    prose: '# T\n    [a](b.md)',
    headings: [{ depth: 1, text: 'T' }],
    links: [{ href: 'b.md' }],
    codeSpans: [{ text: 'c' }],
  });
  expect(ctx.locate(8)).toEqual({ line: 2, column: 5, offset: 8 });
  expect(ctx).not.toHaveProperty('store');
});

test("what an extractor emits is collected, completed, and passed to the test's own callbacks", async () => {
  const seen = [];
  const extractor = {
    id: 'finder',
    defaultConfidence: 'low',
    async extract(ctx) {
      ctx.emitLink({ target: ctx.body, kind: 'mentions' });
      ctx.enrichNode(ctx.frontmatter);
    },
  };
  const context = { body: 'lost', node: kit.node({ path: 'a.md' }), emitLink: (link) => seen.push(link.target) };
  expect(await kit.runExtractorOnFixture(extractor, { body: 'b', frontmatter: { title: 'T' }, context })).toStrictEqual(
    {
      links: [{ source: 'a.md', target: 'b', kind: 'mentions', confidence: 'low', sources: ['finder'] }],
      enrichments: [{ title: 'T' }],
    },
  );
  expect(seen).toEqual(['b']);
});

test("a rule's context answers for its nodes, and refuses the rest", async () => {
  const ctx = kit.makeRuleContext({ nodes: [kit.node({ path: 'docs/a.md' })] }, { 'docs/a.md': '# Set up' });
  const asked = [['docs'], ['doc'], ['docs/a.md', '#set-up'], ['docs/a.md', 'Other'], ['b.md', 'Set up']];
  expect(await Promise.all(asked.map((args) => ctx.exists(...args)))).toEqual([true, false, true, false, false]);
  await expect(ctx.readBody('b.md')).rejects.toThrow('b.md is not a node');
  await expect(ctx.readFile('b.md')).rejects.toBeInstanceOf(PermissionDeniedError);
});

test("issues get the rule's id and severity", async () => {
  const rule = { id: 'r', defaultSeverity: 'info', evaluate: () => [{ nodeIds: ['a'], message: 'm' }, kit.issue()] };
  expect(await kit.runRuleOnGraph(rule)).toEqual([
    { ruleId: 'r', severity: 'info', nodeIds: ['a'], message: 'm' },
    kit.issue(),
  ]);
  await expect(kit.runRuleOnGraph({ id: 'r', evaluate() {} })).rejects.toThrow('must return a list');
});

test('a formatter gives its string at once, unless it is async', async () => {
  const context = { issues: [kit.issue()] };
  expect(kit.runFormatterOnGraph({ format: (ctx) => `${ctx.nodes.length} ${ctx.issues.length}` }, { context })).toBe(
    '0 1',
  );
  await expect(kit.runFormatterOnGraph({ format: async () => 'later' })).resolves.toBe('later');
});

test('providers, actions and hooks are called with their own contexts', async () => {
  const provider = { classify: (path, { kind }, { root }) => path.startsWith(root) && kind };
  expect(await kit.runProviderOnFile(provider, { path: 'a.md', frontmatter: { kind: 'note' } })).toEqual({
    kind: 'note',
  });
  expect(await kit.runProviderOnFile(provider, { path: 'a.md' })).toBeNull();
  const action = { run: ({ body, args }) => ({ text: body + args.end }) };
  expect(await kit.runActionOnNode(action, { body: 'a', args: { end: '!' } })).toEqual({ text: 'a!' });
  const events = [];
  const hook = { id: 'h', triggers: ['job.failed'], on: ({ event }) => events.push(event) };
  await kit.runHookOnEvent(hook, { data: { reason: 'timeout' } });
  expect(events).toMatchObject([{ type: 'job.failed', data: { reason: 'timeout' } }]);
  await expect(kit.runHookOnEvent(hook, { type: 'scan.started' })).rejects.toThrow('would never get scan.started');
});

test('the fake runner answers from its queue, then with its default', async () => {
  const runner = kit.makeFakeRunner({ default: { text: 'usual' } });
  runner.queue({ text: 'first' });
  expect([await runner.run({ prompt: 'a' }), await runner.run({ prompt: 'b' })]).toEqual([
    { text: 'first' },
    { text: 'usual' },
  ]);
  expect([runner.history.length, runner.lastCall]).toEqual([2, { prompt: 'b' }]);
  runner.resetHistory();
  expect(runner.lastCall).toBeUndefined();
});

test("the fake store takes initial entries, lists keys by a bare prefix, and throws the SDK's classes", async () => {
  const store = kit.makeFakeStorage({ initial: { 'a.1': 1, 'b.1': 2 } });
  expect(await store.list('a.')).toEqual(['a.1']);
  await expect(store.get('')).rejects.toBeInstanceOf(KvKeyInvalidError);
});

test.each([
  ['  Clúster__Hacer-Review ', 'cluster hacer review'],
  ['/Skill-Map:explore', '/skill map:explore'],
  ['@A\u00a0\tb', '@a b'],
])('normalizeTrigger(%j) is %j', (trigger, normalized) => {
  expect(normalizeTrigger(trigger)).toBe(normalized);
});
