import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SmError } from '../errors.ts';
import { isInside, relativePath } from '../files/confine.ts';
import type { MovedFolder } from '../files/listing.ts';
import { enabledExtensions, type Plugin } from '../runtime/plugin.ts';
import { isUnder } from '../text/paths.ts';
import type { Project } from './project.ts';

/** The folders to walk, from the project root: those named, or else the settings', or else the scope's own. */
export function scanRoots({ layout, config, movedFolders }: Project, plugins: Plugin[], named: string[]): string[] {
  const locate = (base: string, path: string, origin: string) => {
    const absolute = resolve(base, path);
    if (!existsSync(absolute)) throw new SmError('root-missing', `${path}: no such folder to scan (${origin})`);
    return relativePath(layout.root, realpathSync.native(absolute));
  };
  const configured = layout.scope === 'project' ? config.settings.roots : [];
  const roots = [
    ...named.map((path) => locate(layout.cwd, path, 'named on the command line')),
    ...(named.length > 0 ? [] : configured.map((path) => locate(layout.root, path, 'from the `roots` setting'))),
  ];
  if (roots.length === 0)
    roots.push(...(layout.scope === 'project' ? [''] : explorationFolders(plugins, layout.home, movedFolders)));
  const unique = [...new Set(roots)].sort();
  return unique.filter(
    (root) => root.startsWith('..') || !unique.some((other) => other !== root && isUnder(root, other)),
  );
}

function explorationFolders(plugins: Plugin[], home: string, moved: MovedFolder[]): string[] {
  const inHome = enabledExtensions(plugins, 'provider')
    .flatMap(({ metadata }) =>
      metadata.explorationDir.startsWith('~/') ? join(home, metadata.explorationDir.slice(2)) : [],
    )
    .filter((path) => path !== home && isInside(path, home) && existsSync(path))
    .map((path) => relativePath(home, path));
  return [...inHome.filter((path) => !moved.some(({ usual }) => usual === path)), ...moved.map(({ actual }) => actual)];
}
