// pacote's own extraction has no size cap and drops links without a word, so each entry is checked here.
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, win32 } from 'node:path';
import { entriesSync, type ReadEntrySync } from 'tar';
import { valueAt } from '../../sdk/internal/values.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { readJsonFile } from '../files/json-file.ts';
import { MANIFEST_FILE } from '../plugins/discover.ts';
import { checkPackageSize } from '../plugins/plugin-files.ts';
import { installFailure } from './failures.ts';

function unsafe(path: string, why: string): SmError {
  return installFailure(
    'unsafe-entry',
    `the entry ${path} ${why}`,
    'A package may hold only plain files and folders, inside its own folder.',
  );
}

/** `dir` is the folder that the package's files are in. */
export function unpackTarball(archive: Buffer, into: string): { dir: string; unpackedBytes: number } {
  const totals = { bytes: 0, files: 0, folders: 0 };
  mkdirSync(into);
  try {
    for (const entry of entriesSync(archive, { strict: true })) {
      checkIsPlain(entry);
      totals.bytes += entry.size;
      totals[entry.type === 'Directory' ? 'folders' : 'files']++;
      checkPackageSize(totals.bytes, Math.max(totals.files, totals.folders));
      // Only the bytes are taken: no mode, no owner, and no `.git`, whose settings can run commands.
      if (entry.type === 'Directory' || entry.path.toLowerCase().split('/').includes('.git')) continue;
      mkdirSync(dirname(join(into, entry.path)), { recursive: true });
      writeFileSync(join(into, entry.path), entry.bytes());
    }
  } catch (error) {
    if (error instanceof SmError || errorCode(error) === 'ENOSPC') throw error;
    if (/decompression ratio/i.test(causeOf(error))) checkPackageSize(Number.POSITIVE_INFINITY, 0);
    throw installFailure('not-a-plugin', `it is not a readable tarball: ${causeOf(error)}`);
  }
  const folders = readdirSync(into, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const holding = (file: string) =>
    [into, ...folders.map(({ name }) => join(into, name))].find((dir) => existsSync(join(dir, file)));
  return { dir: holding(MANIFEST_FILE) ?? holding('package.json') ?? into, unpackedBytes: totals.bytes };
}

function checkIsPlain({ path, type, linkpath }: ReadEntrySync): void {
  const leadsOutside = win32.isAbsolute(path) || /^[a-z]:/i.test(path) || path.split(/[\\/]/).includes('..');
  if (leadsOutside) throw unsafe(path, 'leads outside the folder');
  if (linkpath) throw unsafe(path, `is a link to ${linkpath}`);
  if (!['File', 'OldFile', 'ContiguousFile', 'Directory'].includes(type))
    throw unsafe(path, `is not a plain file (${type})`);
}

/** An author's working files, which are no part of the plugin and may hold secrets. */
const LEFT_BEHIND = /^(\.git|\.skill-map|\.npmrc|\.env(\..*)?|\.bin|\.DS_Store)$/;

export function copyFolder(from: string, into: string): string {
  const npmManifest = readJsonFile(join(from, 'package.json'))?.value;
  const bundlesDependencies = Boolean(
    valueAt(npmManifest, ['bundleDependencies']) ?? valueAt(npmManifest, ['bundledDependencies']),
  );
  let [bytes, files] = [0, 0];
  const copy = (folder: string) => {
    mkdirSync(join(into, folder));
    for (const entry of readdirSync(join(from, folder), { withFileTypes: true })) {
      const path = folder + entry.name;
      if (LEFT_BEHIND.test(entry.name) || (entry.name === 'node_modules' && !bundlesDependencies)) continue;
      if (entry.isDirectory()) {
        copy(`${path}/`);
        continue;
      }
      if (!entry.isFile()) throw unsafe(path, entry.isSymbolicLink() ? 'is a link' : 'is not a plain file');
      bytes += statSync(join(from, path)).size;
      checkPackageSize(bytes, ++files);
      copyFileSync(join(from, path), join(into, path));
    }
  };
  if (npmManifest || existsSync(join(from, MANIFEST_FILE))) copy('');
  return into;
}
