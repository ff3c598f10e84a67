// Runs sm where it cannot write, as root or not.
import { execFileSync, spawnSync } from 'node:child_process';
import { SM } from './project.ts';

const IS_ROOT = process.getuid() === 0;

/** Root ignores modes, so it gives up that power; it stays the owner, and can still reach the checkout. */
const AS_PLAIN_USER = IS_ROOT ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [];

function runner(project, prefix) {
  return (...args) => {
    const input = typeof args.at(-1) === 'object' ? args.pop().input : undefined;
    const [command, ...words] = [...prefix, process.execPath, SM, ...args];
    const { status, stdout, stderr, error } = spawnSync(command, words, {
      cwd: project.root,
      env: project.env,
      encoding: 'utf8',
      input,
    });
    if (error) throw error;
    return { code: status, stdout, stderr };
  };
}

/** `work` gets a function like `project.sm`, while no file of the project may be written. */
export function withoutWriteAccess(project, work) {
  execFileSync('chmod', ['-R', 'a-w', project.root]);
  try {
    return work(runner(project, AS_PLAIN_USER));
  } finally {
    execFileSync('chmod', ['-R', 'u+w', project.root]);
  }
}

/** The same on a read-only mount, in a mount namespace of the command's own. Linux only. */
export function onReadOnlyMount(project, work) {
  const script = 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" && cd "$0" && exec "$@"';
  const unshare = ['unshare', '--mount', ...(IS_ROOT ? [] : ['--map-root-user'])];
  return work(runner(project, [...unshare, 'sh', '-c', script, project.root]));
}
