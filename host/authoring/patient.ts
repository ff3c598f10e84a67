// Which plugin `sm plugins doctor` means when it is given a folder, or is run inside one.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { readTextFile } from '../files/confine.ts';
import { type Layout, STATE_FOLDER } from '../files/layout.ts';
import { MANIFEST_FILE, PLUGINS_FOLDER } from '../plugins/discover.ts';
import { isPluginId } from '../plugins/lock-file.ts';
import type { ProjectOptions } from '../project/project.ts';

export function patientOf(
  layout: Layout,
  name: string | undefined,
): { id: string | undefined; options: ProjectOptions } {
  const dir = folderMeant(layout, name);
  if (dir === undefined) return { id: name, options: {} };
  const id = basename(dir);
  const root = resolve(dir, '../../..');
  // In a plugin root, it is examined with its project: that is where its failures and its lock entry are.
  if (dirname(dir) === join(root, STATE_FOLDER, PLUGINS_FOLDER))
    return { id, options: root === layout.home ? { dryRun: dir === layout.cwd } : { cwd: root } };
  return { id, options: { pluginDirs: [dir], dryRun: true } };
}

function folderMeant(layout: Layout, name: string | undefined): string | undefined {
  // Other tools have a plugin.json too.
  const isHere = /"(specCompat|extensions)"/.test(attempt(() => readTextFile(join(layout.cwd, MANIFEST_FILE))) ?? '');
  if (name === undefined)
    return isHere && !existsSync(join(layout.cwd, STATE_FOLDER, PLUGINS_FOLDER)) ? layout.cwd : undefined;
  if (isHere && name === basename(layout.cwd)) return layout.cwd;
  const roots = [join(layout.root, STATE_FOLDER), layout.userPath()];
  if (isPluginId(name) && roots.some((state) => existsSync(join(state, PLUGINS_FOLDER, name)))) return undefined;
  const folder = resolve(layout.cwd, name);
  return existsSync(join(folder, MANIFEST_FILE)) ? realpathSync.native(folder) : undefined;
}
