// What sm asks of the repository around a project. Threat: its `.git/config` names programs for git to run.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { relativePath } from './confine.ts';

const RUNS_NOTHING = ['-c', 'core.fsmonitor=false', '-c', 'protocol.allow=never', '--no-pager'];
/** Only a file that is all but unchanged is surely the same one. */
const RENAMES = '-M90% --diff-filter=R --name-status --relative --no-ext-diff --no-textconv -z'.split(' ');
const RECENT_COMMITS = 500;

/** As in `packages/kit/`. It is `''` at the top of a repository, and outside one. */
export function pathInRepository(root: string): string {
  const top = repositoryAbove(root);
  return top === undefined || top === root ? '' : `${relativePath(top, root)}/`;
}

function repositoryAbove(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAbove(dirname(folder));
}

/** Those that are staged or recently committed, the oldest first. None where git cannot tell. */
export async function renamesInGit(root: string): Promise<[from: string, to: string][]> {
  const top = repositoryAbove(root);
  if (top === undefined) return [];
  // Naming the folder keeps git from taking a bare repository that the project ships for its own.
  const git = (...args: string[]) => run(['-C', root, `--git-dir=${join(top, '.git')}`, `--work-tree=${top}`, ...args]);
  const outputs = await Promise.all([
    git('log', '--no-show-signature', '--format=', '--reverse', `-${RECENT_COMMITS}`, ...RENAMES),
    git('diff-index', '--cached', ...RENAMES, 'HEAD', '--'),
  ]);
  return [...outputs.join('').matchAll(/R\d+\0([^\0]+)\0([^\0]+)\0/g)].map(([, from = '', to = '']) => [from, to]);
}

function run(args: string[]): Promise<string> {
  const env = { ...process.env, GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: '', GIT_OPTIONAL_LOCKS: '0' };
  // Windows looks for a program in the working folder first.
  const options = { cwd: dirname(process.execPath), env, timeout: 10_000, maxBuffer: 16 * 1024 * 1024 };
  return new Promise((resolve) =>
    execFile('git', [...RUNS_NOTHING, ...args], options, (error, stdout) => resolve(error ? '' : stdout)),
  );
}
