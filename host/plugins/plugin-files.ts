import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareText } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { LIMITS, MB } from '../sandbox/limits.ts';
import { sha256 } from '../text/hash.ts';

/** The hash of each file, by its path in the plugin's folder. */
export type FileHashes = Record<string, string>;

/**
 * An author's `node_modules` can be far larger than a plugin may be, so it is left out unless `withDependencies`
 * is set; the files that a bundle takes from it are hashed on their own.
 */
export function hashPluginFiles(dir: string, withDependencies = false): FileHashes {
  const hashes: [string, string][] = [];
  let bytes = 0;
  const visit = (folder: string) => {
    for (const entry of readdirSync(join(dir, folder), { withFileTypes: true })) {
      const path = folder + entry.name;
      if (entry.name === '.git' || (entry.name === 'node_modules' && !withDependencies)) continue;
      if (entry.isDirectory()) visit(`${path}/`);
      else if (entry.isSymbolicLink()) hashes.push([path, sha256(`link:${readlinkSync(join(dir, path))}`)]);
      else if (entry.isFile()) {
        bytes += statSync(join(dir, path)).size;
        checkPackageSize(bytes, hashes.length + 1);
        hashes.push([path, sha256(readFileSync(join(dir, path)))]);
      }
    }
  };
  visit('');
  return Object.fromEntries(hashes);
}

export function checkPackageSize(bytes: number, files: number): void {
  if (bytes <= LIMITS.packageBytes && files <= LIMITS.packageFiles) return;
  const limit = bytes > LIMITS.packageBytes ? `${LIMITS.packageBytes / MB} MB` : `${LIMITS.packageFiles} files`;
  throw new SmError('package-too-large', `it is larger than a plugin may be (${limit})`);
}

export function combinedHash(hashes: FileHashes): string {
  return sha256(JSON.stringify(Object.entries(hashes).sort(([a], [b]) => compareText(a, b))));
}

export function changedFiles(before: FileHashes, after: FileHashes): string[] {
  const [old, current] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...old.keys(), ...current.keys()])].filter((path) => old.get(path) !== current.get(path)).sort();
}
