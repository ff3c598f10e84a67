import { expect, onTestFinished, test } from 'vitest';
import { action, formatter, hook, plugin, pluginFiles, rule, under } from '../support/plugins.ts';
import { createProject, until } from '../support/project.ts';

async function startDev(project, args, options) {
  const running = project.start(['plugins', 'dev', ...args], options);
  onTestFinished(() => running.child.kill() && running.done);
  const shows = (text) => until(() => (running.output.stdout + running.output.stderr).includes(text));
  await shows('Watching');
  return { ...running, shows };
}

const complaining = (message) =>
  plugin('mine', { 'rule.ts': rule(`return [{ nodeIds: ['a.md'], message: '${message}' }];`) });

test('shows what a save changed, outlives a syntax error, and stores nothing', async () => {
  const project = createProject({ 'a.md': '# A\n', ...complaining('first') });
  const dev = await startDev(project, ['mine']);
  expect(dev.output.stdout).toContain('first');
  project.write({ '.skill-map/plugins/mine/rule.ts': 'export default {{' });
  await dev.shows('mine is not running');
  expect(dev.output.stderr).toContain('rule.ts:1');
  project.write(complaining('second'));
  await dev.shows('-  issue  a.md checker: first');
  expect(dev.output.stdout).toContain('+  issue  a.md checker: second');
  dev.child.kill('SIGINT');
  expect((await dev.done).code).toBe(0);
  expect(project.has('.skill-map/skill-map.db')).toBe(false);
});

test('runs the formatter, action, hook and tests of a folder outside the plugin roots', async () => {
  const files = {
    'formatter.js': formatter("return ctx.nodes.map((node) => 'saw ' + node.path).join('\\n');"),
    'action.js': action('return { text: ctx.body };'),
    'hook.js': hook("ctx.log('heard', ctx.event.data.stats.nodesCount);"),
    'schemas/report.json': {},
    'test/a.test.js': "import { test } from 'node:test'; test('its own test', () => {});",
  };
  const project = createProject({ 'a.md': 'A', 'b.md': 'old', ...under('src/mine', pluginFiles('mine', files)) });
  const dev = await startDev(project, ['src/mine', '--node', 'b.md', '--test', '--yes']);
  expect(dev.output.stdout).toContain('its own test');
  project.write({ 'b.md': 'new', 'c.md': 'C' });
  for (const text of ['+ saw c.md', '-   "text": "old"', '+   "text": "new"', '[mine/listener] heard 3'])
    await dev.shows(text);
});

test('lends the permissions that were agreed to, to that plugin alone, and grants nothing', async () => {
  const reading = (id, env, word) =>
    plugin(id, { 'hook.js': hook(`ctx.log('${word}', process.env.A);`) }, { security: { env } });
  const project = createProject({ ...reading('mine', ['A'], 'first'), ...reading('other', ['A'], 'other ran') });
  expect(await project.sm('plugins', 'dev', 'mine')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--yes'),
  });
  const dev = await startDev(project, ['mine', '--yes'], { env: { A: 'a' } });
  expect(dev.output.stderr).toMatch(/plugin other: disabled[\s\S]*first a/);
  project.write(reading('mine', ['A'], 'second'));
  await dev.shows('second a');
  project.write(reading('mine', ['A', 'B'], 'third'));
  await dev.shows('Start `sm plugins dev` again');
  expect((await project.plugin('mine')).status).toBe('disabled');
});
