// The files that were bundled with the plugin. They are data in its own code, so nothing here can reach a disk.
import { Buffer } from 'node:buffer';
import { resolve } from 'node:path';
import { type EmbeddedFiles, PLUGIN_ROOT, SANDBOX_NOTE } from '../../guest-protocol.ts';

/** The bundler declares it ahead of the plugin's code. */
declare const __smFiles: EmbeddedFiles;

export type PathLike = string | URL | Uint8Array;

export function toPath(given: PathLike): string {
  const text = String(given);
  return resolve(PLUGIN_ROOT, text.startsWith('file:') ? decodeURIComponent(new URL(text).pathname) : text);
}

export const isFile = (path: string): boolean => Object.hasOwn(__smFiles, path);

export function bytesOf(path: string): Buffer {
  const content = __smFiles[path] ?? '';
  return typeof content === 'string' ? Buffer.from(content) : Buffer.from(content.base64, 'base64');
}

/** Text that is wanted as text is not encoded and decoded again. */
export function textOf(path: string): string {
  const content = __smFiles[path];
  return typeof content === 'string' ? content : bytesOf(path).toString();
}

/** The paths below a folder, from that folder. */
export function filesUnder(folder: string): string[] {
  const prefix = `${folder}/`;
  if (!prefix.startsWith(`${PLUGIN_ROOT}/`)) return [];
  return Object.keys(__smFiles).flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
}

export const isFolder = (path: string): boolean => path === PLUGIN_ROOT || filesUnder(path).length > 0;

export function missing(code: string, action: string, path: string): Error {
  // A library may swallow the error, and then its user would never learn why it finds nothing.
  console.info(`${SANDBOX_NOTE} ${path} is not among the plugin's own files`);
  const advice =
    "`fs` holds only the plugin's own data files. For a project's, use `ctx.readFile` with `security.files`";
  return Object.assign(new Error(`${code}: cannot ${action} '${path}': ${advice}.`), { code, path });
}
