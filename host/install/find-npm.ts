// Where the user's npm and Node are. The global npmrc is found from them, and the Node that sm runs on is not theirs.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { distPath } from '../package-info.ts';

/** Nothing is run. `npmPath` is npm's own folder, whose `npmrc` is where Homebrew, Debian and Windows set the prefix. */
export function findNpm(env: NodeJS.ProcessEnv): { npmPath: string; execPath: string } {
  // `npm run` puts a project's own commands on the PATH, and a project must not bring the settings.
  const isUsers = (path: string) => isAbsolute(path) && !path.split(/[\\/]/).includes('node_modules');
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(isUsers);
  const onPath = (name: string) => folders.flatMap((folder) => attempt(() => realpathSync(join(folder, name))) ?? []);
  const isWindows = process.platform === 'win32';
  const nodes = [env.SKILL_MAP_LAUNCHER_NODE ?? process.execPath, ...onPath(isWindows ? 'node.exe' : 'node')];
  const execPath = nodes.find(isUsers) ?? process.execPath;
  const [command] = onPath(isWindows ? 'npm.cmd' : 'npm');
  const places = isWindows
    ? [command, execPath].map((path) => path && join(dirname(path), 'node_modules', 'npm'))
    : // A version manager's `npm` may be a shim, and then the real one lies beside Node.
      [command && join(command, '..', '..'), join(execPath, '..', '..', 'lib', 'node_modules', 'npm')];
  const npmPath = places.find((place) => place && existsSync(join(place, 'bin', 'npm-cli.js')));
  return { npmPath: npmPath ?? distPath(), execPath };
}
