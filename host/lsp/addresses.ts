// Between an editor's URIs and a project's paths. The project knows real paths, and the editor those that the user took.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { attempt } from '../../sdk/internal/values.ts';
import { isInside, relativePath } from '../files/confine.ts';

/** Undefined for what is no file on this machine. */
export function fileOf(uri: string): string | undefined {
  const file = attempt(() => resolve(fileURLToPath(uri)));
  return file?.includes('\0') ? undefined : file;
}

export class Addresses {
  readonly root: string;
  readonly #rootInEditor: string;

  constructor(root: string, folder: string) {
    this.root = root;
    this.#rootInEditor = realPathOf(folder) === root ? folder : root;
  }

  /** The paths that a scan may know a file by: the real one, and that of a link which leads where no walk goes. */
  pathsOf(uri: string): string[] {
    const file = fileOf(uri);
    if (file === undefined) return [];
    const within = (path: string, folder: string) => (isInside(path, folder) ? relativePath(folder, path) : '');
    return [...new Set([within(realPathOf(file), this.root), within(file, this.#rootInEditor)])].filter(Boolean);
  }

  uriOf(path: string): string {
    return pathToFileURL(join(this.#rootInEditor, path)).href;
  }
}

/** Also of a file that is not there yet. */
function realPathOf(file: string): string {
  const real = attempt(() => realpathSync.native(file));
  return real ?? (dirname(file) === file ? file : join(realPathOf(dirname(file)), basename(file)));
}
