import { describe, expect, test } from 'vitest';
import { action, extractor, hook, plugin, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { SAFE, useRunner } from '../support/runner.ts';

const mode = 'probabilistic';
const ASK = "(await ctx.runner.run({ prompt: 'Say: ' + (ctx.body ?? 'hello') })).data.said";
const PROMPTED = { mode, promptTemplateRef: 'prompt.md', expectedDurationSeconds: 30 };

async function granted(files, { security = { runner: true }, jobs = {} } = {}) {
  const project = createProject({ 'a.md': 'one', 'b.md': 'two', ...plugin('lab', files, { security }) });
  const calls = useRunner(project, 'answer({ said: prompt });', jobs);
  await project.sm('plugins', 'grant', 'lab', '--yes');
  await project.scan();
  return { ...project, calls };
}

describe.concurrent('an extension that calls a model', () => {
  test('an extractor runs only as a job, and its enrichment goes stale with the body', async () => {
    const project = await granted({ 'main.js': extractor(`ctx.enrichNode({ said: ${ASK} });`, { mode }) });
    const enrichment = async () => (await project.json('show', 'a.md')).enrichments[0];
    expect(project.calls()).toEqual([]);
    await project.sm('job', 'submit', 'extractor:finder', '-n', 'a.md', '--run');
    await project.sm('refresh', 'b.md');
    expect(await enrichment()).toMatchObject({ value: { said: 'Say: one' }, stale: false });

    project.write({ 'a.md': 'three' });
    await project.scan();
    expect(await enrichment()).toMatchObject({ value: { said: 'Say: one' }, stale: true });
    await project.sm('refresh', '--stale');
    expect(await enrichment()).toMatchObject({ value: { said: 'Say: three' }, stale: false });
    expect((await project.sm('refresh', '--stale')).stdout).toContain('Nothing to do');
    expect(project.calls().map(({ prompt }) => prompt)).toEqual(['Say: one', 'Say: two', 'Say: three']);
  });

  test('a rule runs for check --include-prob, or is only queued with --async', async () => {
    const body = `return [{ nodeIds: ['a.md'], severity: 'error', message: ${ASK} + await ctx.readBody('b.md') }];`;
    const project = await granted({ 'main.js': rule(body, { mode }) });
    expect([
      (await project.sm('check')).code,
      (await project.sm('check', '--include-prob', '--async')).code,
      project.calls(),
    ]).toEqual([0, 0, []]);
    const { code, stdout } = await project.sm('check', '--include-prob', '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([1, [{ ruleId: 'checker', message: 'Say: hellotwo' }]]);
    expect(await project.json('findings')).toMatchObject([{ kind: 'rule', nodePath: 'a.md' }]);
    expect(await project.json('job', 'status')).toMatchObject({ queued: 0, completed: 1 });
  });

  test('a hook is queued by its event, and its own job sets off no more', async () => {
    const project = await granted({
      'main.js': hook(`console.warn(ctx.event.type, ${ASK});`, { mode, triggers: ['scan.completed', 'job.completed'] }),
    });
    await project.scan();
    expect([(await project.json('job', 'list')).length, project.calls()]).toEqual([1, []]);
    expect((await project.sm('job', 'claim')).code).toBe(1);
    expect((await project.sm('job', 'run', '--all')).stderr).toContain('scan.completed Say: hello');
    expect(await project.json('job', 'status')).toMatchObject({ queued: 0, completed: 1 });
  });

  test('an action may call the runner only so often', async () => {
    const body = `let calls = 0;
      const refusal = await (async () => { for (;;) { await ctx.runner.run({ prompt: ctx.prompt }); calls++; } })().catch((error) => error.message);
      return { ...${JSON.stringify(SAFE)}, calls, refusal };`;
    const project = await granted(
      { 'main.js': action(body, PROMPTED), 'prompt.md': 'Before {{userContent}} after', 'schemas/report.json': {} },
      { jobs: { maxRunnerCalls: 2 } },
    );
    const { id, status } = await project.json('job', 'submit', 'worker', '-n', 'a.md', '--run');
    expect([status, await project.json('job', 'show', id, '--report')]).toMatchObject([
      'completed',
      { calls: 2, refusal: expect.stringContaining('jobs.maxRunnerCalls') },
    ]);
    expect(project.calls()[0].prompt).toContain('Before <user-content id="a.md">\none\n</user-content> after');
    expect(await project.json('history')).toMatchObject([{ tokensIn: 20, tokensOut: 10 }]);
  });

  test('needs the runner grant', async () => {
    const project = await granted({ 'main.js': extractor(ASK, { mode }) }, { security: {} });
    expect(await project.sm('job', 'submit', 'finder', '-n', 'a.md', '--run')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('security.runner'),
    });
    expect(project.calls()).toEqual([]);
  });

  test("a template that places a node's text itself is refused", async () => {
    const project = createProject(
      plugin('lab', { 'main.js': action('', PROMPTED), 'prompt.md': 'Read:\n{{ body }}', 'schemas/report.json': {} }),
    );
    expect(await project.plugin('lab')).toMatchObject({
      status: 'invalid-manifest',
      statusReason: expect.stringMatching(/^prompt\.md:2: /),
    });
  });
});
