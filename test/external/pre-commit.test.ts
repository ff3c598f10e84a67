// The real pre-commit installs the hooks with the machine's own Node and npm. This needs the npm registry.
import { execFile } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createProject, REPOSITORY, temporaryFolder } from '../support/project.ts';
import { recipe } from '../support/recipes.ts';
import { outsideNpm, PATH } from '../support/user-shell.ts';

const identity = ['-c', 'user.name=Tester', '-c', 'user.email=tester@example.com', '-c', 'commit.gpgSign=false'];

function shellIn(cwd, env) {
  const run = (command, ...args) => promisify(execFile)(command, args, { cwd, env: { ...outsideNpm, PATH, ...env } });
  const git = async (...args) => (await run('git', ...identity, ...args)).stdout.trim();
  async function commit() {
    await git('add', '--all');
    const {
      code = 0,
      stdout,
      stderr,
    } = await run('git', ...identity, 'commit', '-qm', 'Change').catch((error) => error);
    return { code, said: stdout + stderr };
  }
  return { run, git, commit };
}

/** The files as they are now, in a repository of their own: the checkout may be shallow, detached or edited. */
async function snapshot() {
  const repo = temporaryFolder();
  const listed = await shellIn(REPOSITORY).git('ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const path of listed.split('\0').filter((path) => path && existsSync(join(REPOSITORY, path))))
    cpSync(join(REPOSITORY, path), join(repo, path));
  const { git, commit } = shellIn(repo);
  await git('init');
  await commit();
  return { repo, rev: await git('rev-parse', 'HEAD') };
}

test('pre-commit installs the hooks from a clone, and they stop a commit that breaks a link', async () => {
  const project = createProject({ 'a.md': '[b](b.md)\n', 'b.md': 'Tea.\n', '-c.md': 'Cups.\n' });
  const [documented] = parse(recipe('pre-commit', 'yaml')).repos;
  const source = await snapshot();
  const use = (hooks) => project.write({ '.pre-commit-config.yaml': { repos: [{ ...source, hooks }] } });
  const cache = temporaryFolder();
  const { run, git } = shellIn(project.root, { PRE_COMMIT_HOME: cache });
  await git('init');
  use([...documented.hooks, { id: 'sm-lint-files' }]);
  // The install needs the user's npm settings. sm gets a scratch home.
  await run('pre-commit', 'install', '--install-hooks');
  const user = shellIn(project.root, { PRE_COMMIT_HOME: cache, HOME: project.home });
  const outcome = (code, pattern) => ({ code, said: expect.stringMatching(pattern) });

  expect(await user.commit()).toEqual(outcome(0, /sm lint\.+Passed.*\(staged files\)\.+Passed/s));

  project.write({ 'a.md': '[b](gone.md)\n' });
  expect(await user.commit()).toEqual(outcome(1, /sm lint\.+Failed.*gone\.md.*\(staged files\)\.+Failed.*gone\.md/s));
  await git('reset', '--hard');

  project.remove('b.md');
  expect(await user.commit()).toEqual(outcome(1, /sm lint\.+Failed.*a\.md.*b\.md does not exist.*Skipped/s));
  await git('reset', '--hard');

  use([{ id: 'sm-lint', args: ['--fix'] }]);
  project.write({ 'a.md': '[b](gone.md)\n' });
  expect(await user.commit()).toEqual(outcome(1, /exit code: 1.*gone\.md/s));
  await git('mv', 'b.md', 'tea.md');
  project.write({ 'a.md': '[b](b.md)\n' });
  expect(await user.commit()).toEqual(outcome(1, /files were modified/));
  expect([project.read('a.md'), (await user.commit()).code]).toEqual(['[b](tea.md)\n', 0]);

  use([{ id: 'sm-lint-files', args: ['--fix', '--'] }]);
  project.write({ '-c.md': '[a](A.md) [b](gone.md)\n' });
  expect(await user.commit()).toEqual(outcome(1, /exit code: 1.*gone\.md/s));
  expect([project.read('-c.md'), await git('rev-list', '--count', 'HEAD')]).toEqual(['[a](a.md) [b](gone.md)\n', '2']);
}, 1_200_000);
