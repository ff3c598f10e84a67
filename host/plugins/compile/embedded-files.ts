// The data files that a plugin's `fs` can read. They travel in its bundle, so that reading one needs no way out.
import { isUtf8 } from 'node:buffer';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareText } from '../../../sdk/internal/values.ts';
import type { EmbeddedFiles } from '../../sandbox/guest-protocol.ts';
import { LIMITS, MB } from '../../sandbox/limits.ts';
import { isLitter } from '../plugin-files.ts';
import { placeOf } from './node-globals.ts';

/** Hidden files may be an author's secrets, and the rest is code or is about the package. */
const LEFT_OUT = /^(\.|node_modules$|package-lock\.json$|third-party-notices)|\.([cm]?[jt]sx?|map|tgz|node)$/i;
const LEFT_OUT_OF_A_LIBRARY = /^(readme|changelog|history|contributing|licen[sc]e)\b|^(tests?|__tests__|docs?)$/i;
const MOST_BYTES = 24 * MB;

/** The npm package that holds a file, or `''` for the plugin itself. Both paths are from the plugin's folder. */
export function packageOf(path: string): string {
  return /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+(?=\/)/.exec(path)?.[0] ?? '';
}

/** By their paths from `dir`. No link is followed, so each file really is in its package. */
export function dataFilesIn(
  dir: string,
  packages: Iterable<string>,
  read: (path: string) => Buffer,
): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  let bytes = 0;
  const visit = (folder: string, isTopOfLibrary: boolean) => {
    const entries = readdirSync(join(dir, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => compareText(a.name, b.name))) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      if (LEFT_OUT.test(entry.name) || (isTopOfLibrary && LEFT_OUT_OF_A_LIBRARY.test(entry.name))) continue;
      if (entry.isDirectory()) visit(path, false);
      if (!entry.isFile() || isLitter(path)) continue;
      bytes += statSync(join(dir, path)).size;
      if (bytes > MOST_BYTES || files.size >= LIMITS.packageFiles)
        throw new Error(`the data files that it may read are more than ${MOST_BYTES / MB} MB, at ${path}`);
      files.set(path, read(join(dir, path)));
    }
  };
  for (const folder of [...packages].sort()) visit(folder, folder !== '');
  return files;
}

/** One line, to stand before the bundle's first. */
export function declareFiles(files: Map<string, Buffer>): string {
  const embedded: EmbeddedFiles = {};
  for (const [path, bytes] of files)
    embedded[placeOf(path)] = isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') };
  return `var __smFiles = ${JSON.stringify(embedded).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`)}; `;
}
