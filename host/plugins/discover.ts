import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { isInside } from '../files/confine.ts';
import type { Layout } from '../files/layout.ts';
import { distPath } from '../package-info.ts';
import type { Reporter } from '../reporter.ts';
import type { PluginSource } from '../runtime/plugin.ts';

export interface DiscoveryOptions {
  /** Folders of plugins to use instead of the project's and the user's. */
  pluginDirs?: string[] | undefined;
  builtIns?: boolean | undefined;
  plugins?: boolean | undefined;
}

export interface FoundPlugin {
  folderName: string;
  dir: string;
  source: PluginSource;
  /** Which lock file covers it. */
  lockScope?: 'project' | 'global' | undefined;
  /** Its folder is a link out of the project, so none of it may be read. */
  leavesProject?: boolean;
}

export const PLUGINS_FOLDER = 'plugins';
export const MANIFEST_FILE = 'plugin.json';

export function discover(layout: Layout, options: DiscoveryOptions, report: Reporter): FoundPlugin[] {
  const inRoot = (root: () => string, source: PluginSource, lockScope?: FoundPlugin['lockScope']) => {
    try {
      return foldersIn(root(), lockScope === 'project' ? layout.root : undefined).map((found) => ({
        ...found,
        source,
        lockScope,
      }));
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') report('warn', `The ${source} plugins cannot be listed: ${causeOf(error)}.`);
      return [];
    }
  };
  const found: FoundPlugin[] = options.builtIns === false ? [] : inRoot(() => distPath('plugins'), 'built-in');
  if (options.plugins === false) return found;
  for (const dir of options.pluginDirs ?? []) {
    const root = resolve(layout.cwd, dir);
    if (!existsSync(root)) throw new SmError('plugin-dir-missing', `--plugin-dir ${dir}: no such folder`);
    const single = {
      folderName: root.split(/[\\/]/).at(-1) ?? '',
      dir: realpathSync.native(root),
      source: 'project',
    } as const;
    found.push(...(existsSync(join(root, MANIFEST_FILE)) ? [single] : inRoot(() => root, 'project')));
  }
  if (options.pluginDirs?.length) return found;
  if (!layout.isHome) found.push(...inRoot(() => layout.statePath(PLUGINS_FOLDER), 'project', 'project'));
  return [...found, ...inRoot(() => layout.userPath(PLUGINS_FOLDER), 'global', 'global')];
}

function foldersIn(root: string, boundary: string | undefined): Omit<FoundPlugin, 'source'>[] {
  const entries = readdirSync(root, { withFileTypes: true }).filter(
    (entry) => !entry.name.startsWith('.') && entry.name !== 'node_modules' && !entry.isFile(),
  );
  return entries.flatMap(({ name: folderName }) => {
    const path = join(root, folderName);
    if (!existsSync(path)) return [];
    const dir = realpathSync.native(path);
    return boundary === undefined || isInside(dir, boundary)
      ? { folderName, dir }
      : { folderName, dir: path, leavesProject: true };
  });
}
