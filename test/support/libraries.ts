// The npm packages that are installed here, for tests that need real ones without a download.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { REPOSITORY } from './project.ts';

export const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function locate(name, from) {
  const folder = join(from, 'node_modules', name);
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(from) === from) throw new Error(`${name} is not installed`);
  return locate(name, dirname(from));
}

/** The folders of the named packages and of all that they depend on. */
export function foldersOf(names, root = REPOSITORY) {
  const folders = new Set(names.map((name) => locate(name, root)));
  for (const folder of folders)
    for (const name of Object.keys(manifestIn(folder).dependencies ?? {})) folders.add(locate(name, folder));
  return [...folders];
}

/** Leaves `folder` as `npm install` would. */
export function copyLibraries(names, folder, root = REPOSITORY) {
  for (const from of foldersOf(names, root)) cpSync(from, join(folder, relative(root, from)), { recursive: true });
}
