// GitHub cannot be run here. Its own parser reads action.yml, and the steps' scripts run as its runner would start them.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { tarballOf } from '../support/packages.ts';
import { pluginFiles, rule } from '../support/plugins.ts';
import { createProject, REPOSITORY, temporaryFolder, writeFiles } from '../support/project.ts';
import { recipe } from '../support/recipes.ts';
import { installOnce } from '../support/scratch-install.ts';
import { PATH } from '../support/user-shell.ts';

const VERSION = '0.3.61';
const FOLDER = join(REPOSITORY, 'node_modules', '.cache', `workflow-parser-${VERSION}`);
const TEXT = readFileSync(join(REPOSITORY, 'action.yml'), 'utf8');
const ACTION = parse(TEXT);

/** Bundled, since it imports JSON in a way that Node refuses. */
async function githubParser() {
  await installOnce(FOLDER, [`@actions/workflow-parser@${VERSION}`]);
  const outfile = join(temporaryFolder(), 'parser.cjs');
  const contents = `export { parseWorkflow, NoOperationTraceWriter } from '@actions/workflow-parser';
    export { parseAction } from '@actions/workflow-parser/actions/action-parser';`;
  await build({ stdin: { contents, resolveDir: FOLDER }, bundle: true, platform: 'node', outfile });
  return import(outfile);
}

/** Stops at the first step that fails. The built checkout stands for the Action's own. */
function runAction({ root, home }, inputs) {
  const fill = (text) =>
    text.replace(/\$\{\{ inputs\.(\S+) \}\}/g, (_, name) => inputs[name] ?? ACTION.inputs[name].default);
  const scripts = temporaryFolder();
  let [code, log] = [0, ''];
  for (const step of ACTION.runs.steps) {
    writeFiles(scripts, { 'step.sh': step.run });
    const own = Object.entries(step.env ?? {}).map(([name, value]) => [name, fill(value)]);
    const { status, stdout, stderr } = spawnSync(
      'bash',
      ['--noprofile', '--norc', '-eo', 'pipefail', join(scripts, 'step.sh')],
      {
        cwd: join(root, fill(step['working-directory'] ?? '.')),
        env: { PATH, HOME: home, GITHUB_ACTION_PATH: REPOSITORY, GITHUB_WORKSPACE: root, ...Object.fromEntries(own) },
        encoding: 'utf8',
      },
    );
    [code, log] = [status, log + stdout + stderr];
    if (code !== 0) break;
  }
  return { code, log };
}

test("GitHub's parser takes the Action and the documented workflow, and no script holds an expression", async () => {
  const { parseAction, parseWorkflow, NoOperationTraceWriter } = await githubParser();
  const errors = (read, content) =>
    read({ name: 'a.yml', content }, new NoOperationTraceWriter()).context.errors.getErrors();
  const workflow = recipe('GitHub Action', 'yaml');
  expect([errors(parseAction, TEXT), errors(parseWorkflow, workflow)]).toEqual([[], []]);
  expect(errors(parseAction, TEXT.replace('shell:', 'shel:'))).not.toEqual([]);
  expect(ACTION.inputs).toMatchObject(
    Object.fromEntries(Object.keys(parse(workflow).jobs.lint.steps[1].with).map((name) => [name, {}])),
  );
  for (const { run, shell } of ACTION.runs.steps)
    expect([shell, run]).toEqual(['bash', expect.not.stringContaining('${{')]);
}, 600_000);

test('by default it annotates a warning, passes, and writes nothing', () => {
  const project = createProject({ 'a.md': '[b](gone.md)' });
  expect(runAction(project, {})).toEqual({ code: 0, log: expect.stringMatching(/^::warning file=a\.md,line=1,/) });
  expect(runAction(project, { 'fail-on': 'warn; touch ran', 'sarif-file': 'sm.sarif' })).toEqual({
    code: 2,
    log: expect.stringContaining('warn; touch ran'),
  });
  expect(readdirSync(project.root)).toEqual(['a.md']);
});

test('it restores the locked plugins, takes its inputs as text, and writes SARIF though it fails', async () => {
  const odd = '--fix $(touch ran) *.md';
  const project = createProject({
    '.git/HEAD': '',
    [`my kit/${odd}`]: '[b](gone.md)',
    'my kit/notes/a.md': 'Tea.',
    'my kit/other.md': '[b](gone.md)',
  });
  const main = rule("return [{ nodeIds: ['notes/a.md'], message: 'From the plugin.' }];");
  const packed = { ...pluginFiles('lab', { 'main.js': main }), 'package.json': { name: 'sm-lab', version: '1.0.0' } };
  project.write({ 'my kit/lab.tgz': tarballOf(packed) });
  await project.sm('plugins', 'install', './lab.tgz', '--yes', { cwd: join(project.root, 'my kit') });
  project.remove('my kit/.skill-map/plugins');

  const inputs = {
    paths: `${odd}\n\n  notes\n`,
    'fail-on': 'warn',
    'working-directory': 'my kit',
    'sarif-file': '-out/sm.sarif',
  };
  const { code, log } = runAction({ ...project, home: temporaryFolder() }, inputs);
  const files = [`my kit/${odd}`, 'my kit/notes/a.md'];
  expect([code, log.match(/(?<=^::warning file=)[^,]+/gm)], log).toEqual([1, files]);
  const [{ results }] = JSON.parse(project.read('-out/sm.sarif')).runs;
  expect(
    results.map(({ locations }) => decodeURIComponent(locations[0].physicalLocation.artifactLocation.uri)),
  ).toEqual(files);
  expect(project.has('my kit/ran')).toBe(false);
});
