import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { extractor, formatter, plugin, pluginFiles, probe, probed, provider, rule, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const QUIET = { 'main.js': rule('return [];') };
const statuses = async (project, ...flags) =>
  (await project.json('plugins', 'list', ...flags))
    .filter(({ path }) => !path.includes('/dist/plugins/'))
    .map(({ id, status }) => `${id} ${status}`);

describe.concurrent('loading', () => {
  test('a two-file plugin for the reference CLI runs unchanged', async () => {
    const body = `for (const match of ctx.body.matchAll(/\\[\\[ref:([\\w-]+)]]/g)) ctx.emitLink({
      source: ctx.node.path, target: match[1], kind: 'references', confidence: 'medium', sources: ['finder'],
      trigger: { originalTrigger: match[0], normalizedTrigger: normalizeTrigger(match[0]) } });`;
    const files = plugin('refs', {
      'main.js': `import { normalizeTrigger } from '@skill-map/cli';\n${extractor(body)}`,
    });
    const project = createProject({
      ...files,
      'a.md': 'See [[ref:Tea-Pot]] and [[ref:nobody]].',
      'pot.md': '---\nname: tea pot\n---\n',
    });
    expect(await project.plugin('refs')).toMatchObject({
      status: 'enabled',
      statusReason: null,
      manifest: { specCompat: '^1.0.0' },
    });
    const { links, issues } = await project.scan();
    expect(links).toMatchObject([
      { target: 'nobody' },
      { target: 'pot.md', trigger: { normalizedTrigger: '[[ref:tea pot]]' } },
    ]);
    expect(issues).toMatchObject([{ ruleId: 'broken-ref', data: { target: 'nobody' } }]);
  });

  test('each plugin gets one of the six statuses, and none stops the others', async () => {
    const project = createProject({
      ...plugin('fine', QUIET),
      ...plugin('off', { 'main.js': 'for (;;);' }),
      ...plugin('future', QUIET, { specCompat: '^9.0.0' }),
      ...plugin('misspelt', QUIET, { granularty: 'bundle' }),
      ...plugin('broken', { 'main.js': 'export default {' }),
      ...plugin('twin', QUIET),
      ...plugin('core', QUIET),
      '.skill-map/settings.json': { plugins: { off: { enabled: false } } },
      'a.md': '[x](gone.md)',
    });
    project.writeHome({ ...plugin('twin', QUIET), ...plugin('mine', QUIET) });
    expect((await statuses(project)).sort()).toEqual([
      'broken load-error',
      'core id-collision',
      'fine enabled',
      'future incompatible-spec',
      'mine enabled',
      'misspelt invalid-manifest',
      'off disabled',
      'twin id-collision',
      'twin id-collision',
    ]);
    const { code, stdout, stderr } = await project.sm('scan');
    expect([code, stdout]).toEqual([0, expect.stringContaining('gone.md does not exist')]);
    for (const id of ['broken', 'core', 'future', 'misspelt', 'twin']) expect(stderr).toContain(`plugin ${id}:`);
    expect(stderr).not.toContain('plugin off');
    expect((await project.sm('scan', '--strict')).code).toBe(1);
  });

  test('--plugin-dir replaces both roots', async () => {
    const project = createProject({
      ...plugin('here', QUIET),
      ...under('elsewhere/there', pluginFiles('there', QUIET)),
    });
    project.writeHome(plugin('mine', QUIET));
    expect(await statuses(project, '--plugin-dir', 'elsewhere')).toEqual(['there enabled']);
    expect(await statuses(project, '--no-plugins')).toEqual([]);
    expect((await project.sm('scan', '--plugin-dir', 'nowhere')).code).toBe(2);
  });

  test("a project cannot link to a plugin outside it, such as one of the user's", async () => {
    const project = createProject(plugin('other', QUIET));
    project.writeHome(under('private/linked', pluginFiles('linked', QUIET)));
    symlinkSync(join(project.home, 'private/linked'), join(project.root, '.skill-map/plugins/linked'));
    expect(await project.plugin('linked')).toMatchObject({ status: 'invalid-manifest', manifest: null });
  });

  test('the bundle is cached outside the project, until the plugin or a dependency changes', async () => {
    const source = `import word from 'word';\n${probe('return word;')}`;
    const project = createProject(
      plugin('lab', { 'main.js': source, 'node_modules/word/index.js': "module.exports = 'one';" }),
    );
    const cached = () => readdirSync(join(project.home, '.skill-map/cache/plugins')).length;
    expect(probed(await project.scan())).toBe('one');
    const entries = cached();
    await project.scan();
    expect(cached()).toBe(entries);
    project.write({ '.skill-map/plugins/lab/node_modules/word/index.js': "module.exports = 'two';" });
    expect(probed(await project.scan())).toBe('two');
    expect(cached()).toBe(entries + 1);
  });

  test('a format has one owner', async () => {
    const project = createProject(plugin('rival', { 'main.js': formatter("return '';", { formatId: 'dot' }) }));
    expect(await project.plugin('rival')).toMatchObject({
      status: 'load-error',
      statusReason: expect.stringContaining('belongs to core/dot'),
    });
  });
});

describe.concurrent('switches', () => {
  test('follow the granularity', async () => {
    const project = createProject({ 'a.md': '[x](gone.md)', ...plugin('whole', { 'main.js': probe('return 1;') }) });
    expect((await project.sm('plugins', 'disable', 'core')).stderr).toContain('use sm plugins disable core/<ext-id>');
    expect((await project.sm('plugins', 'disable', 'whole/probe')).stderr).toContain('granularity=bundle');
    expect((await project.sm('plugins', 'disable', 'whol')).code).toBe(5);
    await project.sm('plugins', 'disable', 'core/broken-ref', 'whole');
    expect((await project.scan()).issues).toEqual([]);
    await project.sm('plugins', 'enable', '--all');
    expect((await project.scan()).issues.map(({ ruleId }) => ruleId)).toEqual(['probe']);
  });

  test("on this machine win over the team's settings", async () => {
    const project = createProject({
      ...plugin('lab', QUIET),
      '.skill-map/settings.json': { plugins: { lab: { enabled: false } } },
    });
    await project.sm('plugins', 'enable', 'lab');
    expect((await project.plugin('lab')).status).toBe('enabled');
  });
});

describe.concurrent('doctor', () => {
  test('reports every problem of every plugin in one run', async () => {
    const manifest =
      '{\n  "id": "messy",\n  "version": "1.0.0",\n  "speccompat": "^1.0.0",\n  "extensions": ["a.js", "b.js", "c.js", "gone.js"]\n}';
    const project = createProject({
      ...under('.skill-map/plugins/messy', {
        'plugin.json': manifest,
        'a.js': "\nimport { test } from 'node:test';\nexport default test;",
        'b.js': "export default {\n  id: 'b',\n  kind: 'detector',\n  version: '1',\n};",
        'c.js': "export default {\n  id: 'c', kind: 'rule', version: '1',\n  defaultSeverity: 'warm',\n};",
      }),
      ...plugin('odd', {
        'a.js': extractor('', { applicableKinds: ['skil'] }),
        'b.js': provider('return null;', {}, { explorationDir: '~/.absent' }),
      }),
    });
    const { code, stdout } = await project.sm('plugins', 'doctor', '--json');
    const report = JSON.parse(stdout);
    const found = (id) =>
      report.plugins
        .find((health) => health.id === id)
        .diagnostics.map(({ code, file, line, fix }) => `${code} ${file}:${line} ${fix}`);
    expect([code, report.ok, report.runtime.diagnostics]).toEqual([1, false, []]);
    expect(found('messy')).toEqual([
      'manifest-invalid plugin.json:1 Add `specCompat`.',
      'manifest-invalid plugin.json:4 Did you mean `specCompat`?',
      expect.stringMatching(/^node-module a\.js:2 .*`ctx`/),
      expect.stringMatching(/^extension-missing plugin\.json/),
      expect.stringMatching(/^extension-invalid b\.js:3 Change it to `extractor`/),
      'extension-invalid c.js:3 Did you mean `warn`?',
      'method-missing c.js:1 Add `checkFile(ctx)` or `evaluate(ctx)`.',
    ]);
    expect(found('odd')).toEqual([
      'unknown-kind a.js:2 Did you mean `skill`?',
      expect.stringMatching(/^exploration-dir-missing b\.js:2/),
    ]);
    expect((await project.sm('plugins', 'doctor', 'odd')).code).toBe(0);
  });

  test('finds nothing wrong with the built-ins', async () => {
    const report = await createProject().json('plugins', 'doctor');
    expect(report.ok).toBe(true);
    expect(report.plugins.flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
  });
});
