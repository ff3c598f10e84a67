// Ordinary mistakes, which must be pointed out rather than pass as a clean result.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderOf, teaPackage } from '../support/packages.ts';
import { extractor, plugin, provider, rule, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const TEA = '.claude/skills/tea/SKILL.md';
const withSettings = (settings, files = {}) =>
  createProject({ 'a.md': '[x](gone.md)', '.skill-map/settings.json': settings, ...files });

async function scanned(files = {}) {
  const project = createProject({ [TEA]: skill('tea'), ...files });
  await project.scan();
  return project;
}

describe.concurrent('in the settings', () => {
  test('an unknown provider is an error, unless a plugin that did not load may have it', async () => {
    expect(await withSettings({ providers: ['claud'] }).sm('scan')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/`providers` setting names `claud`.*\n.*Did you mean `claude`/),
    });
    const broken = plugin('lab', { 'main.js': 'syntax error' });
    expect(await withSettings({ providers: ['markdown', 'lab'] }, broken).sm('scan')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('`providers` setting names `lab`'),
    });
  });

  test('a scan names near misses of ids, and the doctor every unknown one', async () => {
    const project = withSettings({
      rules: { 'broken-refs': { severity: 'error' }, 'core/superseded': {}, orphan: {}, 'from-elsewhere': {} },
      plugins: { 'core/supersede': { enabled: false }, core: {} },
    });
    const { stderr } = await project.sm('scan');
    expect(stderr.match(/Did you mean .*/g)).toEqual(['Did you mean `broken-ref`?', 'Did you mean `core/superseded`?']);
    expect(stderr).not.toContain('from-elsewhere');
    expect((await project.sm('doctor')).stdout).toMatch(/warn +settings .*from-elsewhere/);
  });

  test('a severity in place of an object is shown its shape', async () => {
    expect((await withSettings({ rules: { 'broken-ref': 'off' } }).sm('scan')).stderr).toContain('{ "severity": … }');
  });

  test('a file that does not parse is not blamed on the plugins', async () => {
    const { stdout } = await withSettings('// mine\n{}').sm('doctor');
    expect(stdout).toContain('settings.json:1');
    expect(stdout).not.toContain('load-error');
  });

  test('--strict leaves a severity that they set', async () => {
    const files = { [TEA]: '---\nname: tea\nmodle: haiku\n---\n' };
    expect((await withSettings({}, files).sm('scan', '--strict')).code).toBe(1);
    const rules = { 'unknown-field': { severity: 'warn' } };
    expect((await withSettings({ rules }, files).sm('scan', '--strict')).code).toBe(0);
  });

  test.each([
    ['my-model --quiet', 'taken as one word'],
    ['./run.sh', 'starts at your home folder'],
  ])('the runner %s is explained', async (runner, says) => {
    const project = await scanned();
    await project.sm('config', 'set', '-g', 'jobs.runner', runner);
    expect((await project.sm('job', 'submit', 'skill-summarizer', '-n', TEA, '--run')).stderr).toContain(says);
  });
});

describe.concurrent('on the command line', () => {
  test('a subfolder is told of the project around it', async () => {
    const project = await scanned({ 'sub/b.md': '' });
    const inSub = { cwd: join(project.root, 'sub') };
    expect((await project.sm('check', inSub)).stderr).toContain('inside the project in ../');
    expect((await project.sm('scan', inSub)).stderr).toContain('inside the project in ../');
    expect((await project.sm('scan', inSub)).stderr).not.toContain('inside the project');
    const makers = [
      ['init', '--no-scan'],
      ['config', 'set', 'scan.strict', 'true'],
      ['plugins', 'disable', 'gemini'],
    ];
    for (const verb of makers) {
      project.remove('sub/.skill-map');
      expect((await project.sm(...verb, inSub)).stderr.match(/inside the project in/g), verb[0]).toHaveLength(1);
    }
  });

  test('counts agree with their nouns, and text reaches a plugin whole', async () => {
    const kinds = (kind) => ({
      [kind]: {
        schema: 'x.json',
        schemaJson: {},
        defaultRefreshAction: 'core/note-summarizer',
        ui: { label: 'X', color: '#112233' },
      },
    });
    // Characters of two code units, at odd and at even offsets, so that some straddle the pieces of a pack.
    const body = `[b](b.md) ${'🍵'.repeat(600)}.${'🍵'.repeat(600)}`;
    const project = createProject({
      'a.md': body,
      'b.md': '',
      ...plugin('law', {
        'kind.js': provider("return 'teamPolicy';", undefined, { kinds: kinds('teamPolicy') }),
        'text.js': extractor(`if (ctx.body && ctx.body !== ${JSON.stringify(body)}) throw new Error('damaged');`),
      }),
    });
    expect((await project.sm('scan')).stdout).toMatch(/^2 nodes \(2 team policies\), 1 link, no issues$/im);
    expect((await project.sm('graph')).stdout).toContain('2 nodes, 1 link, 0 issues');
  });

  test('a kind, a name or a folder gets a suggestion', async () => {
    const project = await scanned();
    expect((await project.sm('list', '--kind', 'skills')).stderr).toContain('Did you mean `skill`?');
    expect((await project.sm('export', 'kind=skills')).stderr).toContain('Did you mean `skill`?');
    for (const typed of ['tea', '.claude/skills/tea/'])
      expect((await project.sm('show', typed)).stderr).toContain(`Did you mean \`${TEA}\`?`);
  });

  test('a conversion replaces a file only with --force, and writes what its name says', async () => {
    const project = createProject({ 'tea.md': skill('tea', 'Brew.'), 'tea.agents.yaml': 'mine' });
    const convert = ['agents', 'convert', 'tea.md', '--from', 'claude', '-o', 'tea.agents.yaml'];
    expect((await project.sm(...convert)).code).toBe(2);
    expect(project.read('tea.agents.yaml')).toBe('mine');
    await project.sm(...convert, '--force');
    expect(project.read('tea.agents.yaml')).toMatch(/^manifest_version:/m);
  });

  test('a report hears of all that it lacks', async () => {
    const project = await scanned({ 'report.json': {} });
    await project.sm('job', 'submit', 'skill-summarizer', '-n', TEA);
    const { id, nonce } = await project.json('job', 'claim');
    const flags = ['--id', id, '--nonce', nonce, '--status', 'completed', '--report', 'report.json'];
    expect((await project.sm('record', ...flags)).stderr).toMatch(/confidence.*safety.*whatItDoes/);
  });

  test('a source that only this machine has is pointed out, and a restore keeps its grant', async () => {
    const project = createProject();
    const source = folderOf(teaPackage({ manifest: { security: { env: ['TEA'] } } }));
    expect((await project.sm('plugins', 'install', source, '--yes')).stderr).toContain('only on this machine');
    project.remove('.skill-map/plugins/tea');
    expect((await project.sm('plugins', 'install')).stdout).toMatch(/^Restored tea [^\n]*\n$/);
  });
});

describe.concurrent('in the results', () => {
  test('a broken link is not offered its own file', async () => {
    const { issues } = await createProject({ 'other.md': '[x](teas.md)', 'tea.md': '[x](teas.md)' }).scan();
    expect(issues.map(({ message }) => message.includes('Did you mean tea.md?'))).toEqual([true, false]);
  });

  test('the baseline leaves out an orphan', async () => {
    const project = await scanned({ 'a.md': '[x](gone.md)' });
    project.remove(TEA);
    expect((await project.scan()).issues.map(({ ruleId }) => ruleId)).toEqual(['orphan', 'broken-ref']);
    expect(await project.json('check', '--update-baseline')).toMatchObject({ accepted: 1 });
  });

  test("a plugin's failure is annotated with no file", async () => {
    const project = await scanned(plugin('lab', { 'main.js': rule("throw new Error('spilt');") }));
    expect((await project.sm('check', '--format', 'github')).stdout).toMatch(/^::warning title=plugin-failed::/);
  });
});
