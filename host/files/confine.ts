import { lstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { SmError } from '../errors.ts';
import { decodeText } from '../text/decode.ts';

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function relativePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

/** The real path of something that exists inside `folder`, itself a real path. Neither `..` nor a link leads out. */
export function realPathInside(folder: string, path: string): string {
  const wanted = resolve(folder, path);
  const real = isInside(wanted, folder) ? realpathSync.native(wanted) : wanted;
  if (!isInside(real, folder)) throw new SmError('path-outside', 'it leads outside the folder');
  return real;
}

export function isSymlink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}

/** Refuses pipes and devices, which would block, and files that would fill the memory. */
export function readTextFile(path: string, maxBytes = 8 * 1024 * 1024): string {
  const stats = statSync(path);
  if (!stats.isFile()) throw new SmError('not-a-file', 'it is not a regular file');
  if (stats.size > maxBytes) throw new SmError('file-too-large', `it is larger than ${maxBytes} bytes`);
  return decodeText(readFileSync(path));
}
