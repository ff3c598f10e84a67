// What counts as a plugin's content. A plugin is hashed and bundled from the same bytes, so that neither a checkout's
// line ends nor a file manager can change its hash, and nothing that changes what runs can leave the hash alone.
import { type Dirent, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compareText } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { realPathInside, relativePath } from '../files/confine.ts';
import { LIMITS, MB } from '../sandbox/limits.ts';
import { sha256 } from '../text/hash.ts';
import { withLf } from '../text/line-ends.ts';

/** The hash of each file, by its path in the plugin's folder. */
export type FileHashes = Record<string, string>;

const LITTER = new Set(['.DS_Store', 'Thumbs.db', 'desktop.ini']);

/** A file that Finder or Explorer leaves in a folder. It is not hashed, so no plugin may use it. */
export function isLitter(path: string): boolean {
  return LITTER.has(basename(path));
}

export function readPluginFile(path: string): Buffer {
  return withLf(readFileSync(path));
}

/** The real path of a file that a plugin names. A link could otherwise lead to one that no hash covers. */
export function realPluginFile(dir: string, path: string, withDependencies = false): string {
  const real = realPathInside(dir, path);
  const found = relativePath(dir, real);
  if (isLitter(found) || found.split('/').some((name) => isPassedOver(name, withDependencies)))
    throw new SmError('not-plugin-content', `${found} is no part of a plugin`);
  return real;
}

/**
 * An author's `node_modules` can be far larger than a plugin may be, so it is left out unless `withDependencies`
 * is set; the files that a bundle takes from it are hashed on their own.
 */
export function hashPluginFiles(dir: string, withDependencies = false): FileHashes {
  const hashes: [string, string][] = [];
  let bytes = 0;
  for (const [path, entry] of entriesIn(dir, withDependencies)) {
    if (entry.isSymbolicLink()) hashes.push([path, sha256(`link:${readlinkSync(join(dir, path))}`)]);
    else if (entry.isFile() && !isLitter(path)) {
      bytes += statSync(join(dir, path)).size;
      checkPackageSize(bytes, hashes.length + 1);
      hashes.push([path, sha256(readPluginFile(join(dir, path)))]);
    }
  }
  return Object.fromEntries(hashes);
}

/** The files that `hashPluginFiles` passes over as litter, byte for byte, as far as a plugin could hold them. */
export function hashLitter(dir: string): FileHashes {
  const hashes: FileHashes = {};
  let bytes = 0;
  for (const [path, entry] of entriesIn(dir, false)) {
    if (!entry.isFile() || !isLitter(path)) continue;
    bytes += statSync(join(dir, path)).size;
    if (bytes > LIMITS.packageBytes) break;
    hashes[path] = sha256(readFileSync(join(dir, path)));
  }
  return hashes;
}

function isPassedOver(name: string, withDependencies: boolean): boolean {
  return name === '.git' || (name === 'node_modules' && !withDependencies);
}

function* entriesIn(dir: string, withDependencies: boolean, folder = ''): Generator<[path: string, entry: Dirent]> {
  for (const entry of readdirSync(join(dir, folder), { withFileTypes: true })) {
    if (isPassedOver(entry.name, withDependencies)) continue;
    if (entry.isDirectory()) yield* entriesIn(dir, withDependencies, `${folder}${entry.name}/`);
    else yield [folder + entry.name, entry];
  }
}

export function checkPackageSize(bytes: number, files: number): void {
  if (bytes <= LIMITS.packageBytes && files <= LIMITS.packageFiles) return;
  const limit = bytes > LIMITS.packageBytes ? `${LIMITS.packageBytes / MB} MB` : `${LIMITS.packageFiles} files`;
  throw new SmError('package-too-large', `it is larger than a plugin may be (${limit})`);
}

export function combinedHash(hashes: FileHashes): string {
  return sha256(JSON.stringify(Object.entries(hashes).sort(([a], [b]) => compareText(a, b))));
}
