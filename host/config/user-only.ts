// What a cloned repository must not decide.
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { valueAt } from '../../sdk/internal/values.ts';
import type { SettingsFile } from '../../spec/index.ts';
import { isInside } from '../files/confine.ts';

const USER_ONLY_KEYS = ['sandbox', 'jobs.runner', 'jobs.preambleFile', 'jobs.maxRunnerCalls'];
const LARGEST_FILE_FOR_A_PROJECT = 16 * 1024 * 1024;

/** The keys in a project's file that would widen access, each with the reason. */
export function keysBeyondProject(file: SettingsFile, root: string): { key: string; why: string }[] {
  const userOnly = USER_ONLY_KEYS.filter((key) => valueAt(file, key.split('.')) !== undefined);
  if (file.scan?.followSymlinks) userOnly.push('scan.followSymlinks');
  const found = userOnly.map((key) => ({ key, why: 'only your user settings can set it' }));
  if ((file.scan?.maxFileSizeBytes ?? 0) > LARGEST_FILE_FOR_A_PROJECT) {
    found.push({ key: 'scan.maxFileSizeBytes', why: 'only your user settings can raise it above 16 MiB' });
  }
  const outside = file.roots?.find((path) => leavesProject(path, root));
  if (outside !== undefined) found.push({ key: 'roots', why: `${outside} is outside the project` });
  return found;
}

function leavesProject(path: string, root: string): boolean {
  const absolute = resolve(root, path);
  return (
    path.startsWith('~') ||
    !isInside(absolute, root) ||
    (existsSync(absolute) && !isInside(realpathSync.native(absolute), root))
  );
}
