// pacote's own extraction has no size cap and drops links without a word, so each entry is checked here.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, win32 } from 'node:path';
import { entriesSync, type ReadEntrySync } from 'tar';
import { valueAt } from '../../sdk/internal/values.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { relativePath } from '../files/confine.ts';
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

export interface Unpacked {
  /** The folder that the package's files are in. */
  dir: string;
  /** The symbolic links that were left out. None is ever made or followed. */
  links: string[];
  unpackedBytes: number;
}

/** A link that leaves the archive is refused, unless the archive is a part of something larger: `linksMayLeave`. */
export function unpackTarball(archive: Buffer, into: string, { linksMayLeave = false } = {}): Unpacked {
  const links: string[] = [];
  const totals = { bytes: 0, files: 0, folders: 0 };
  mkdirSync(into);
  try {
    for (const entry of entriesSync(archive, { strict: true })) {
      checkIsHarmless(entry, linksMayLeave);
      totals.bytes += entry.size;
      totals[entry.type === 'Directory' ? 'folders' : 'files']++;
      checkPackageSize(totals.bytes, Math.max(totals.files, totals.folders));
      if (entry.type === 'SymbolicLink') {
        links.push(entry.path);
        continue;
      }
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
  const dir = holding(MANIFEST_FILE) ?? holding('package.json') ?? into;
  return { dir, links: links.map((path) => relativePath(dir, join(into, path))), unpackedBytes: totals.bytes };
}

function staysInside(link: string, target: string): boolean {
  return !win32.isAbsolute(target) && posix.join(posix.dirname(link), target).split('/')[0] !== '..';
}

function checkIsHarmless({ path, type, linkpath }: ReadEntrySync, linksMayLeave: boolean): void {
  const leadsOutside = win32.isAbsolute(path) || /^[a-z]:/i.test(path) || path.split(/[\\/]/).includes('..');
  if (leadsOutside) throw unsafe(path, 'leads outside the folder');
  if (type === 'SymbolicLink' && (linksMayLeave || staysInside(path, linkpath ?? ''))) return;
  if (linkpath) throw unsafe(path, `is a link to ${linkpath}`);
  if (!['File', 'OldFile', 'ContiguousFile', 'Directory'].includes(type))
    throw unsafe(path, `is not a plain file (${type})`);
}

/** An author's working files, which are no part of the plugin and may hold secrets. */
const LEFT_BEHIND = /^(\.git|\.skill-map|\.npmrc|\.env(\..*)?|\.bin|\.DS_Store)$/;

export function copyFolder(from: string, into: string): Omit<Unpacked, 'unpackedBytes'> {
  const links: string[] = [];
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
      if (entry.isSymbolicLink()) {
        const target = readlinkSync(join(from, path));
        if (!staysInside(path, target)) throw unsafe(path, `is a link to ${target}`);
        links.push(path);
        continue;
      }
      if (!entry.isFile()) throw unsafe(path, 'is not a plain file');
      bytes += statSync(join(from, path)).size;
      checkPackageSize(bytes, ++files);
      copyFileSync(join(from, path), join(into, path));
    }
  };
  if (npmManifest || existsSync(join(from, MANIFEST_FILE))) copy('');
  return { dir: into, links };
}
