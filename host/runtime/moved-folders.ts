// Threat: a plugin names a variable such as `PWD` or `TMPDIR`, and is handed that folder's files.
import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { isInside, relativePath } from '../files/confine.ts';
import type { MovedFolder } from '../files/listing.ts';
import type { PluginEnvironment } from './environment.ts';
import { enabledExtensions, type Plugin } from './plugin.ts';

/** The platforms' folders that the user's environment puts elsewhere than in their usual place in the home folder. */
export function findMovedFolders({ layout, env, report }: PluginEnvironment, plugins: Plugin[]): MovedFolder[] {
  if (layout.scope !== 'global') return [];
  return enabledExtensions(plugins, 'provider').flatMap(({ id, plugin, metadata }) => {
    const { explorationDir, explorationDirVariable: name } = metadata;
    if (name === undefined || !explorationDir.startsWith('~/')) return [];
    const ignore = (why: string) => {
      report('warn', `${name} is ignored, and ${explorationDir} is scanned: ${why}.`);
      return [];
    };
    if (plugin.source !== 'built-in') return ignore(`${id} is not built in`);
    const value = env[name];
    if (!value) return [];
    // A relative path would start in whatever repository the user happens to be in.
    if (!isAbsolute(value)) return ignore('it is not an absolute path');
    const real = attempt(() => realpathSync.native(value));
    if (!real || !statSync(real).isDirectory()) return ignore(`there is no folder ${value}`);
    if (isInside(layout.home, real)) return ignore('it holds the whole home folder');
    const [actual, usual] = [relativePath(layout.home, real), explorationDir.slice(2)];
    if (isAbsolute(actual)) return ignore('it is on another drive than the home folder');
    return real === attempt(() => realpathSync.native(join(layout.home, usual))) ? [] : { actual, usual };
  });
}
