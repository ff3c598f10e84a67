// Paths of nodes: from the project root, with `/`, and `''` for the root itself.
import { posix } from 'node:path';

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Has an empty part, a `.` or a `..`. Most paths have none, and a scan joins tens of thousands. */
const NOT_PLAIN = /(^|\/)\.{0,2}(\/|$)/;

export function joinPath(...parts: string[]): string {
  const plain = parts[0] === '' ? parts.slice(1).join('/') : parts.join('/');
  if (!NOT_PLAIN.test(plain)) return plain;
  const joined = posix.join('.', ...parts).replace(/\/$/, '');
  return joined === '.' ? '' : joined;
}

export function isUnder(path: string, folder: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

/** The folders above a path, nearest first, ending with `''`. */
export function foldersAbove(path: string): string[] {
  const folders = [parentOf(path)];
  for (let folder = folders[0] ?? ''; folder !== ''; folders.push(folder)) folder = parentOf(folder);
  return folders;
}
