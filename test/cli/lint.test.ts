import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plugin, rule, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const FILES = {
  '.gitignore': 'drafts/\n',
  '.claude/commands/pour.md': 'Pour.',
  '.claude/skills/brew/SKILL.md': skill('brew', 'Run /pour. See [times](times.md).'),
  'notes/a.md': '[b](b.md)',
  'drafts/c.md': '[d](d.md)',
  'main.js': '',
};
const placesOf = (issues) => issues.map(({ nodeIds, ruleId }) => `${nodeIds[0]} ${ruleId}`);

const throwing = {
  '.skill-map/plugins/bad/plugin.json': { id: 'bad', version: '1.0.0', specCompat: '^1.0.0', extensions: ['rule.js'] },
  '.skill-map/plugins/bad/rule.js': `export default { id: 'r', kind: 'rule', version: '1', evaluate() { throw new Error('no'); } };`,
};

describe.concurrent('sm lint', () => {
  test('gives the issues of a scan, and writes nothing into the project', async () => {
    const project = createProject(FILES);
    const before = readdirSync(project.root, { recursive: true });
    const issues = await project.json('lint');
    expect(readdirSync(project.root, { recursive: true })).toEqual(before);
    expect(issues).toHaveLength(2);
    expect(issues).toEqual((await project.json('scan')).issues);
  });

  test('reads the whole project, reports on the paths, and passes over what is no node', async () => {
    const project = createProject(FILES);
    symlinkSync('notes/a.md', join(project.root, 'link.md'));
    expect(placesOf(await project.json('lint', '.claude/skills/brew/SKILL.md', 'drafts/c.md', 'main.js'))).toEqual([
      '.claude/skills/brew/SKILL.md broken-ref',
    ]);
    expect(placesOf(await project.json('lint', join(project.root, 'notes/')))).toEqual(['notes/a.md broken-ref']);
    expect(placesOf(await project.json('lint', 'link.md'))).toEqual(['notes/a.md broken-ref']);
    expect(await project.sm('lint', '--fail-on', 'warn', 'main.js')).toMatchObject({ code: 0, stdout: 'no issues\n' });
  });

  test.each([
    [['../elsewhere.md'], 2, 'outside the project'],
    [['gone.md'], 5, 'There is no file or folder `gone.md`'],
    [['--fix-from', 'nobody'], 2, 'There is no plugin `nobody`'],
    [['--diff', '--format', 'sarif'], 2, 'takes no other format'],
    [['--update-baseline', 'notes'], 2, 'takes no paths'],
    [['--rules', 'broken-rfe'], 2, 'Did you mean `broken-ref`?'],
  ])('refuses %j', async (args, code, says) => {
    expect(await createProject(FILES).sm('lint', ...args)).toMatchObject({
      code,
      stderr: expect.stringContaining(says),
    });
  });

  test('says once that a file is skipped, though fixing scans several times', async () => {
    const project = createProject({ 'a.md': '[a](A.md)', 'big.md': 'tea '.repeat(300_000) });
    expect((await project.sm('lint', '--fix')).stderr.match(/big\.md: skipped|Fixed a\.md/g)).toEqual([
      'big.md: skipped',
      'Fixed a.md',
    ]);
  });

  test('has the gates of check', async () => {
    const project = createProject(FILES);
    expect((await project.sm('lint')).code).toBe(0);
    expect((await project.sm('lint', '--fail-on', 'warn')).code).toBe(1);
    await project.sm('lint', '--update-baseline');
    expect(await project.sm('lint', '--fail-on', 'warn')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2 in the baseline'),
    });
    expect((await project.sm('lint', '--fail-on', 'warn', '--no-baseline')).code).toBe(1);
  });

  test('fails when a plugin does not run or load, whatever the paths', async () => {
    const project = createProject({ ...FILES, ...throwing });
    const failed = await project.sm('lint', 'main.js', '--json');
    expect([failed.code, placesOf(JSON.parse(failed.stdout))]).toEqual([1, ['plugin:bad plugin-failed']]);
    project.write({ '.skill-map/plugins/bad/rule.js': 'export default {' });
    expect(await project.sm('lint')).toMatchObject({ code: 1, stderr: expect.stringContaining('did not run in full') });
  });

  test('in a subfolder, SARIF and annotations name files from the top of the repository, and explain each rule', async () => {
    const project = createProject({ 'packages/kit/a.md': '[b](b.md)' });
    mkdirSync(join(project.root, '.git'));
    const cwd = join(project.root, 'packages/kit');
    expect((await project.sm('lint', '--format', 'github', { cwd })).stdout).toContain('file=packages/kit/a.md,');
    const [run] = JSON.parse((await project.sm('lint', '--format', 'sarif', { cwd })).stdout).runs;
    expect(run.results[0].locations[0].physicalLocation.artifactLocation.uri).toBe('packages/kit/a.md');
    const { summary, help } = await project.json('rules', 'broken-ref');
    expect(run.tool.driver.rules).toMatchObject([
      {
        shortDescription: { text: summary },
        fullDescription: { text: `${summary} ${help}` },
        help: { text: expect.stringContaining('docs/Style.md') },
      },
    ]);
  });

  test('SARIF has what GitHub requires, also when a rule says too little or too much', async () => {
    const explanations = { terse: { summary: '', help: '[a](b) '.repeat(140) } };
    const main = rule("return [{ ruleId: 'terse', nodeIds: ['a.md'], message: '' }];", {
      emitsRuleIds: ['terse'],
      explanations,
    });
    const project = createProject({ 'a.md': 'Tea.', ...plugin('lab', { 'main.js': main }) });
    const { stdout, stderr } = await project.sm('lint', '--format', 'sarif');
    const [{ results, tool }] = JSON.parse(stdout).runs;
    const region = { startLine: 1, startColumn: 1, endLine: 1, endColumn: 2 };
    expect(results, stderr).toMatchObject([
      { message: { text: 'terse' }, locations: [{ physicalLocation: { region } }] },
    ]);
    expect(tool.driver.rules).toMatchObject([
      { shortDescription: { text: 'terse' }, fullDescription: { text: expect.stringMatching(/^.{1000,1023}…$/) } },
    ]);
  });
});

describe.concurrent('the way to it', () => {
  test('`sm` alone suggests it', async () => {
    expect((await createProject(FILES).sm()).stderr).toContain('`sm lint`');
  });

  test('`sm check` says when files have changed since its scan, and not when they were only touched', async () => {
    const project = createProject(FILES);
    const hint = async () => /^(.*) ha(s|ve) changed since/.exec((await project.sm('check')).stderr)?.[1];
    await project.scan();
    execFileSync('touch', ['notes/a.md', 'main.js', 'drafts/new.md'], { cwd: project.root });
    expect(await hint()).toBeUndefined();
    project.write({ '.claude/skills/brew/times.md': 'Three minutes.' });
    expect(await hint()).toBe('.claude/skills/brew/times.md');
    project.write({ 'notes/a.md': 'Mended.' });
    project.remove('.claude/commands/pour.md');
    expect(await hint()).toBe('.claude/commands/pour.md and 2 other files');
  });
});

describe.concurrent('sm rules', () => {
  test("lists each rule with the settings' severity, and explains one", async () => {
    const project = createProject({ '.skill-map/settings.json': { rules: { superseded: { severity: 'off' } } } });
    const { stdout } = await project.sm('rules');
    expect(stdout).toMatch(/^broken-ref +warn +yes +core +A link/m);
    expect(stdout).toMatch(/^superseded +off +no /m);
    expect((await project.sm('rules', 'core/unknown-field')).stdout).toMatch(/Wrong.*modle: haiku.*Right/s);
    expect(await project.sm('rules', 'unknwon-field')).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('Did you mean'),
    });
  });

  test("every built-in rule's wrong example is reported, and its right one is not", async () => {
    const rules = await createProject().json('rules');
    expect(rules.filter(({ help, wrong, right }) => !help || !(wrong || right))).toEqual([]);
    const tried = rules.filter(({ wrong, right }) => wrong && right);
    expect(tried.length).toBeGreaterThan(25);
    // Each example is a project of its own, in a folder of one scan.
    const inFolder = (folder, files) =>
      Object.entries(files).map(([path, text]) => [
        `${folder}/${path}`,
        text.replaceAll('tea.example', `${folder}.example`),
      ]);
    const project = createProject(
      Object.fromEntries(
        tried.flatMap(({ wrong, right }, n) => [...inFolder(`w${n}`, wrong), ...inFolder(`r${n}`, right)]),
      ),
    );
    const issues = await project.json('lint');
    const idsIn = (folder) =>
      issues.filter(({ nodeIds }) => nodeIds[0].startsWith(`${folder}/`)).map(({ ruleId }) => ruleId);
    expect(tried.filter(({ id }, n) => !idsIn(`w${n}`).includes(id)).map(({ id }) => id)).toEqual([]);
    expect(tried.flatMap(({ id }, n) => idsIn(`r${n}`).map((other) => `${id}: ${other}`))).toEqual([]);
  });
});
