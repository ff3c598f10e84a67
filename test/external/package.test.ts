// Installs the package as a user would, with the machine's own Node and npm. This needs the npm registry.
import { execFile } from 'node:child_process';
import { globSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { REPOSITORY, temporaryFolder } from '../support/project.ts';
import { corpusProject, referenceErrors } from '../support/shared.ts';

const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !/node_modules|node-gyp-bin/.test(folder))
  .join(delimiter);
const outsideNpm = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|.*proxy|cafile))|NODE$|INIT_CWD)/.test(name),
  ),
);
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
  'a global install from %s compiles nothing and scans the corpus',
  async (_name, source) => {
    const prefix = temporaryFolder();
    await run('npm', ['install', '--global', '--prefix', prefix, await source()], { cwd: prefix });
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
