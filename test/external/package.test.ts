// Installs the package as a user would, with the machine's own Node and npm. This needs the npm registry.
import { execFile } from 'node:child_process';
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { REPOSITORY, temporaryFolder, writeFiles } from '../support/project.ts';
import { corpusProject, referenceErrors } from '../support/shared.ts';
import { outsideNpm, PATH } from '../support/user-shell.ts';

const run = (command, args, options) =>
  promisify(execFile)(command, args, { env: { ...outsideNpm, PATH }, maxBuffer: 2 ** 26, ...options });

async function tarball() {
  const folder = temporaryFolder();
  const { stdout } = await run('npm', ['pack', '--pack-destination', folder], { cwd: REPOSITORY });
  return join(folder, stdout.trim().split('\n').at(-1));
}

test.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+file://${REPOSITORY}`],
])(
  'a global install from %s says little, compiles nothing and scans the corpus',
  async (_name, source) => {
    const prefix = temporaryFolder();
    const { stdout, stderr } = await run('npm', ['install', '--global', '--prefix', prefix, await source()], {
      cwd: prefix,
    });
    expect(`${stdout}${stderr}`.trim().split('\n').length, stdout + stderr).toBeLessThan(25);
    expect(globSync('**/*.o', { cwd: prefix })).toEqual([]);
    const { root, home } = corpusProject();
    for (const bin of ['sm', 'skill-map']) {
      const scan = run(join(prefix, 'bin', bin), ['scan', '--json'], { cwd: root, env: { PATH, HOME: home } });
      // The corpus has a plugin that Claude Code refuses, which is an error.
      const { code, stdout } = await scan.catch((failure) => failure);
      const result = JSON.parse(stdout);
      expect([code, result.nodes.length, referenceErrors('scan-result', result)]).toEqual([1, 950, []]);
    }
  },
  600_000,
);

test("a shallow install leaves the `node` of a project's scripts alone", async () => {
  const cwd = temporaryFolder();
  writeFiles(cwd, { 'package.json': { scripts: { which: 'node -p process.execPath', sm: 'sm plugins doctor' } } });
  const script = async (name) =>
    (await run('npm', ['run', '-s', name], { cwd, env: { PATH, HOME: temporaryFolder() } })).stdout;
  const before = await script('which');
  await run('npm', ['install', '--save-dev', '--install-strategy=shallow', await tarball()], { cwd });
  expect([await script('which'), await script('sm')]).toEqual([before, expect.stringContaining('The sandbox works')]);
}, 600_000);
