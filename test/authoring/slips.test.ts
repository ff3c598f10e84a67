import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileRule, plugin, pluginFiles, rule, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const diagnosed = async (project, ...args) =>
  (await project.json('plugins', 'doctor', ...args)).plugins.flatMap(({ id, diagnostics }) =>
    diagnostics.map((diagnostic) => ({ id, ...diagnostic })),
  );
const withPlugin = (files, manifest) => createProject({ 'a.md': '# A\n', ...plugin('mine', files, manifest) });

describe.concurrent('doctor', () => {
  test.each(['.skill-map/plugins/mine', 'elsewhere/mine'])(
    'finds a plugin in %s by path and from inside',
    async (path) => {
      const project = createProject(under(path, pluginFiles('mine', { 'main.js': 'export default {' })));
      const cwd = join(project.root, path);
      for (const args of [[path], [`./${path}/`], [{ cwd }], ['.', { cwd }], ['mine', { cwd }]])
        expect(await diagnosed(project, ...args)).toMatchObject([
          { id: 'mine', code: 'syntax-error', file: 'main.js' },
        ]);
      expect(project.has(`${path}/.skill-map`)).toBe(false);
    },
  );

  test('notices an extension that is not listed, but no helper or test', async () => {
    const files = {
      'main.js': `import './lib/used.js';\n${fileRule('')}`,
      'lib/used.js': fileRule(''),
      'forgotten.js': fileRule('', { id: 'other' }),
      'helper.js': 'export default 1;',
      'main.test.js': fileRule(''),
    };
    expect(await diagnosed(withPlugin(files, { extensions: ['main.js'] }), 'mine')).toMatchObject([
      { code: 'extension-unlisted', severity: 'warn', file: 'forgotten.js' },
    ]);
  });
});

describe.concurrent('an author is pointed', () => {
  test('from `line` on an issue to `data.line`', async () => {
    const project = withPlugin({ 'main.js': rule("return [{ nodeIds: ['a.md'], message: 'm', line: 1 }];") });
    expect((await project.sm('scan')).stderr).toContain('A place goes in `data.line`');
  });

  test('from `node.body` to `readBody`, whether it throws or not', async () => {
    const throwing = withPlugin({ 'main.js': rule("return ctx.nodes.filter((node) => node.body.includes('x'));") });
    expect((await throwing.sm('scan')).stderr).toContain('ctx.readBody(node.path)');
    const silent = withPlugin({ 'main.js': rule('return ctx.nodes.filter((node) => /x/.test(node.body));') });
    expect(await diagnosed(silent, 'mine')).toMatchObject([{ code: 'node-body', file: 'main.js', line: 4 }]);
  });

  test.each([
    ['does not parse', 'module.exports = {', 'syntax-error'],
    ['throws as it loads', "throw new Error('spilled');", 'load-error'],
    ['throws when called', "module.exports = () => { throw new Error('spilled'); };", 'failed-error'],
  ])('to a library that %s, and not told to correct it', async (_what, source, code) => {
    const project = withPlugin({
      'main.js': `import pour from '@acme/pot';\n${fileRule('pour();')}`,
      'node_modules/@acme/pot/index.js': source,
    });
    expect((await project.sm('scan')).stderr).toContain('the package `@acme/pot`');
    const found = await diagnosed(project, 'mine');
    expect(found).toMatchObject([{ code, fix: expect.stringContaining('`@acme/pot`') }]);
    expect(found[0].fix).not.toMatch(/correct/i);
    expect(found[0].message.match(/the package/g)).toHaveLength(1);
  });
});
