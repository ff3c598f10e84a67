import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hashPluginFiles } from '../../host/plugins/plugin-files.ts';
import { tsc } from '../support/consumer.ts';
import { plugin, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const FOLDER = '.skill-map/plugins/mine';

describe.concurrent('in an empty folder', () => {
  test.each(['provider', 'extractor', 'rule', 'formatter', 'action', 'hook'])(
    'a new %s passes its tests, the doctor and the type checker',
    async (kind) => {
      const project = createProject();
      const dir = join(project.root, FOLDER);
      expect(await project.json('plugins', 'create', 'mine', '--kind', kind)).toMatchObject({ id: 'mine', path: dir });
      const before = hashPluginFiles(dir);
      const tested = await project.sm('plugins', 'test', 'mine', '--yes');
      expect(tested).toMatchObject({ code: 0, stdout: expect.stringContaining('pass 2') });
      expect(tested.stderr).toContain('outside the sandbox');
      expect(hashPluginFiles(dir)).toEqual(before);
      const { ok, plugins } = await project.json('plugins', 'doctor', 'mine');
      expect({ ok, status: plugins[0].status }).toEqual({ ok: true, status: 'enabled' });
      expect(await tsc(dir)).toMatchObject({ code: 0, output: '' });
      expect(existsSync(join(dir, JSON.parse(project.read(`${FOLDER}/plugin.json`)).$schema))).toBe(true);
      for (const file of Object.keys(before)) expect(readFileSync(join(dir, file), 'utf8')).not.toContain('PLUGIN_');
    },
  );
});

test.each([
  [['../up', '--kind', 'rule'], 'invalid-id'],
  [['Mine', '--kind', 'rule'], 'invalid-id'],
  [['mine', '--kind', 'rlue'], 'Did you mean `rule`'],
  [['mine'], '--kind'],
  [['core', '--kind', 'rule'], 'already built in'],
  [['mermaid', '--kind', 'formatter'], 'A format `mermaid`'],
  [['plugin-failed', '--kind', 'rule'], 'belongs to sm'],
])('create %j is refused, and writes nothing', async (args, cause) => {
  const project = createProject();
  expect(await project.sm('plugins', 'create', ...args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
  expect(readdirSync(project.root)).toEqual([]);
});

test('create never writes over a folder', async () => {
  const project = createProject({ 'src/mine/keep.txt': 'kept' });
  expect((await project.sm('plugins', 'create', 'mine', '--kind', 'rule', '--dir', 'src')).stderr).toContain(
    'already exists',
  );
  expect(readdirSync(join(project.root, 'src/mine'))).toEqual(['keep.txt']);
});

test('a rule that throws shows its own file and line, called directly and in the sandbox', async () => {
  const project = createProject();
  await project.sm('plugins', 'create', 'mine', '--kind', 'rule');
  const lines = project.read(`${FOLDER}/rule.ts`).split('\n');
  const line = lines.findIndex((text) => text.includes('checkFile(ctx)')) + 2;
  project.write({ [`${FOLDER}/rule.ts`]: lines.toSpliced(line - 1, 0, "throw new Error('boom');").join('\n') });
  const { code, stdout } = await project.sm('plugins', 'test', 'mine');
  expect(code).toBe(1);
  const [, direct, sandboxed] = stdout.split(/^test at /m);
  expect(direct).toMatch(new RegExp(`boom\\n.*/mine/rule\\.ts:${line}:`));
  expect(sandboxed).toMatch(new RegExp(`valid\\[0\\]: mine/mine failed.*boom.*\\n.*/mine/rule\\.ts:${line}:`));
});

describe('sm plugins test', () => {
  const marking = "import { writeFileSync } from 'node:fs'; writeFileSync(process.env.HOME + '/ran', '');";
  const cloned = plugin('theirs', { 'rule.js': rule('return [];'), 'test/a.test.js': marking });

  test('asks before it runs the tests of a clone', async () => {
    const project = createProject(cloned);
    const refused = await project.sm('plugins', 'test', 'theirs');
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/outside the sandbox[\s\S]*--yes/) });
    expect(existsSync(join(project.home, 'ran'))).toBe(false);
    expect(await project.json('plugins', 'test', 'theirs', '--yes')).toMatchObject({ id: 'theirs', ok: true });
    expect(existsSync(join(project.home, 'ran'))).toBe(true);
  });

  test('asks for a plugin that was installed over one that the user created', async () => {
    const project = createProject();
    await project.sm('plugins', 'create', 'mine', '--kind', 'rule');
    renameSync(join(project.root, FOLDER), join(project.root, 'mine'));
    expect(await project.sm('plugins', 'install', './mine', '--yes')).toMatchObject({ code: 0 });
    expect((await project.sm('plugins', 'test', 'mine')).stderr).toContain('confirmation-needed');
  });

  test('trusts a folder that the user created, and not another that takes its place', async () => {
    const project = createProject();
    await project.sm('plugins', 'create', 'mine', '--kind', 'formatter', '--dir', 'src');
    const dir = join(project.root, 'src/mine');
    expect((await project.sm('plugins', 'test', '.', { cwd: dir })).code).toBe(0);
    cpSync(dir, `${dir}-copy`, { recursive: true });
    rmSync(dir, { recursive: true });
    renameSync(`${dir}-copy`, dir);
    expect((await project.sm('plugins', 'test', 'src/mine')).stderr).toContain('confirmation-needed');
  });

  test("resolves the reference testkit's name, and imports as the bundler does", async () => {
    const source = `import { node } from '@skill-map/testkit'; import { a } from '../lib/a.js'; import { b } from '../lib/b';
      if (node().kind + a + b !== 'skill12') throw new Error('wrong');`;
    const files = {
      'lib/a.ts': 'export const a: number = 1;',
      'lib/b.ts': 'export const b = 2;',
      'test/a.test.js': source,
    };
    const project = createProject(plugin('old', { 'rule.js': rule('return [];'), ...files }));
    expect(await project.sm('plugins', 'test', 'old', '--yes')).toMatchObject({ code: 0 });
  });

  test.each([
    ['bare', 2, 'has no tests'],
    ['bera', 5, 'There is no plugin'],
    ['core', 2, 'built in'],
  ])('of %s exits %i', async (id, code, cause) => {
    const project = createProject(
      plugin('bare', { 'rule.js': rule('return [];'), 'node_modules/x/a.test.js': marking }),
    );
    expect(await project.sm('plugins', 'test', id, '--yes')).toMatchObject({
      code,
      stderr: expect.stringContaining(cause),
    });
  });
});
