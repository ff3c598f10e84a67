import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitAll, folderOf, lockOf, tarballOf, teaPackage } from '../support/packages.ts';
import { under } from '../support/plugins.ts';
import { createProject, writeFiles } from '../support/project.ts';

const install = (project, spec, env = {}) => project.sm('plugins', 'install', spec, '--yes', { env });

describe.concurrent('a git source', () => {
  test('takes any tag that git allows, and nothing that is a refspec', async () => {
    const folder = folderOf(teaPackage());
    commitAll(folder, '@tea/thé@1.0.0');
    writeFiles(folder, teaPackage({ version: '1.1.0' }));
    commitAll(folder, 'tea@1.1.0');
    const project = createProject();
    const at = (fragment) => install(project, `git+file://${folder}#${fragment}`);
    expect((await at('@tea/thé@1.0.0')).stdout).toContain('Installed tea 1.0.0');
    expect((await at('tea@1.1.0')).stderr).toContain('tea 1.0.0 -> 1.1.0');
    const { stdout, stderr } = await at('semver:^1');
    expect(stdout).toContain('Updated tea 1.1.0');
    expect(stderr).toMatch(/^tea 1\.1\.0\n.*\nThe version is the same; its source changes/);
    for (const fragment of ['refs/tags/*', '+HEAD', '--all'])
      expect(await at(fragment)).toMatchObject({ code: 5, stderr: expect.stringContaining('is not a branch, tag') });
  });

  test('on a known host is tried over HTTPS and then over SSH', async () => {
    const repositories = folderOf(under('acme/tea.git', teaPackage()));
    const commit = commitAll(join(repositories, 'acme/tea.git'));
    // Stands in for git wherever a host is named, so that nothing leaves this machine.
    const bin = folderOf({
      git: `#!/bin/sh
for arg; do
  shift
  case "$arg" in
    https://*) echo "$arg" >> "$0.log"; echo "fatal: could not read Username for 'https://github.com'" >&2; exit 128;;
    ssh://*) echo "$arg" >> "$0.log"; arg="${repositories}/\${arg#ssh://git@github.com/}";;
  esac
  set -- "$@" "$arg"
done
GIT_ALLOW_PROTOCOL=file exec ${execFileSync('which', ['git']).toString().trim()} "$@"`,
    });
    chmodSync(join(bin, 'git'), 0o755);
    const env = { PATH: bin };
    const project = createProject();
    expect((await install(project, 'github:acme/tea', env)).code).toBe(0);
    expect(lockOf(project.root).plugins.tea.resolved).toBe(`github:acme/tea#${commit}`);
    project.remove('.skill-map/plugins');
    expect((await project.sm('plugins', 'install', { env })).stdout).toContain('Restored tea');
    expect(await install(project, 'git+https://me:secret@github.com/acme/tea.git', env)).toMatchObject({
      code: 21,
      stderr: expect.not.stringContaining('secret'),
    });
    const both = ['https://github.com/acme/tea.git', 'ssh://git@github.com/acme/tea.git'];
    expect(readFileSync(join(bin, 'git.log'), 'utf8').trim().split('\n')).toEqual([
      ...both,
      ...both,
      'https://me:secret@github.com/acme/tea.git',
    ]);
    expect(await install(project, 'github:acme/absent', env)).toMatchObject({
      code: 21,
      stderr: expect.stringMatching(/https:.*could not read Username.*\n.*ssh:.*does not appear/),
    });
  });
});

test('a symbolic link is left out with a notice, from any source', async () => {
  const files = teaPackage({ files: { 'AGENTS.md': 'Brew.' } });
  const [folder, repository] = [folderOf(files), folderOf(under('tea', files))];
  symlinkSync('AGENTS.md', join(folder, 'CLAUDE.md'));
  symlinkSync('../../../AGENTS.md', join(repository, 'tea/CLAUDE.md'));
  commitAll(repository);
  const link = { path: 'package/CLAUDE.md', type: 'SymbolicLink', linkpath: 'AGENTS.md' };
  const tarball = join(folderOf({ 'tea.tgz': tarballOf(files, [link]) }), 'tea.tgz');
  for (const source of [`git+file://${repository}#path:tea`, folder, tarball]) {
    const project = createProject();
    expect(await install(project, source)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('symbolic links are left out: CLAUDE.md\n'),
    });
    expect(Object.keys(lockOf(project.root).plugins.tea.files).sort()).toEqual(Object.keys(files).sort());
  }
});
