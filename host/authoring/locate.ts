import { existsSync, realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { didYouMean } from '../../sdk/internal/suggest.ts';
import { notFound, SmError } from '../errors.ts';
import { discover, MANIFEST_FILE } from '../plugins/discover.ts';
import { readLock } from '../plugins/lock-file.ts';
import type { Project } from '../project/project.ts';

export interface LocatedPlugin {
  id: string;
  /** Its folder's real path. */
  dir: string;
  /** Whether a scan here finds it without `--plugin-dir`. */
  isDiscovered: boolean;
  isInstalled: boolean;
}

/** Finds a plugin by its id, or else by its folder's path. None of it is loaded. */
export function locatePlugin({ layout, options, report }: Project, name: string): LocatedPlugin {
  const all = discover(layout, options, report);
  const dropIns = all.filter(({ source }) => source !== 'built-in');
  const folder = resolve(layout.cwd, name);
  const byPath = existsSync(join(folder, MANIFEST_FILE)) ? realpathSync.native(folder) : undefined;
  const found = dropIns.find(({ folderName }) => folderName === name) ?? dropIns.find(({ dir }) => dir === byPath);
  if (found?.leavesProject) {
    throw new SmError('path-outside', `The folder of ${name} is a link that leaves the project.`, {
      fix: 'Name the folder that it leads to.',
    });
  }
  if (found) {
    const { folderName: id, dir, lockScope } = found;
    return { id, dir, isDiscovered: true, isInstalled: lockScope !== undefined && readLock(layout, lockScope).has(id) };
  }
  if (byPath) return { id: basename(byPath), dir: byPath, isDiscovered: false, isInstalled: false };
  if (all.some(({ folderName }) => folderName === name))
    throw new SmError('built-in', `${name} is built in, and comes without its source.`);
  const ids = dropIns.map(({ folderName }) => folderName);
  throw notFound(`There is no plugin \`${name}\`.`, didYouMean(name, ids) ?? "Give its id, or its folder's path.");
}
