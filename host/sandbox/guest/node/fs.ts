// `node:fs`, read-only, over the plugin's own files. The build adds a refusal for each function that is not here.
import type { Buffer } from 'node:buffer';
import { basename, dirname } from 'node:path';
import { bytesOf, filesUnder, isFile, isFolder, missing, type PathLike, textOf, toPath } from './package-files.ts';
import { refusing } from './refusal.ts';

type Options =
  string | { encoding?: string | null; withFileTypes?: boolean; recursive?: boolean; throwIfNoEntry?: boolean } | null;

const settingsOf = (options?: Options) => (typeof options === 'string' ? { encoding: options } : (options ?? {}));

function existing(given: PathLike, action: string): string {
  const path = toPath(given);
  if (isFile(path) || isFolder(path)) return path;
  throw missing('ENOENT', action, path);
}

function describe(path: string) {
  const never = () => false;
  return { isFile: () => isFile(path), isDirectory: () => !isFile(path), isSymbolicLink: never, isFIFO: never };
}

const reading = {
  readFile(given: PathLike, options?: Options): string | Buffer {
    const path = existing(given, 'open');
    if (!isFile(path)) throw Object.assign(new Error(`EISDIR: '${path}' is a folder`), { code: 'EISDIR', path });
    const { encoding } = settingsOf(options);
    if (!encoding) return bytesOf(path);
    return /^utf-?8$/i.test(encoding) ? textOf(path) : bytesOf(path).toString(encoding as BufferEncoding);
  },
  readdir(given: PathLike, options?: Options): unknown[] {
    const folder = existing(given, 'list');
    const { withFileTypes, recursive } = settingsOf(options);
    const entries = filesUnder(folder).flatMap((path) => {
      const parts = path.split('/');
      return (recursive ? parts : parts.slice(0, 1)).map((_, depth) => parts.slice(0, depth + 1).join('/'));
    });
    const names = [...new Set(entries)].sort();
    if (!withFileTypes) return names;
    return names
      .map((name) => `${folder}/${name}`)
      .map((path) => ({ name: basename(path), parentPath: dirname(path), ...describe(path) }));
  },
  stat(given: PathLike, options?: Options): object | undefined {
    if (settingsOf(options).throwIfNoEntry === false && !existsSync(given)) return undefined;
    const path = existing(given, 'find');
    return { ...describe(path), size: bytesOf(path).length, mode: 0o444, mtimeMs: 0, mtime: new Date(0) };
  },
  lstat: (given: PathLike, options?: Options): object | undefined => reading.stat(given, options),
  access: (given: PathLike): void => void existing(given, 'find'),
  realpath: (given: PathLike): string => existing(given, 'find'),
};

function existsSync(given: PathLike): boolean {
  try {
    return Boolean(existing(given, 'find'));
  } catch {
    return false;
  }
}

const promises = refusing('fs/promises');
const fs = Object.assign(refusing('fs'), { existsSync, promises });
for (const [name, read] of Object.entries(reading)) {
  const later = async (path: PathLike, options?: Options) => read(path, options);
  const withCallback = (path: PathLike, ...rest: unknown[]) => {
    const callback = rest.pop() as (error: unknown, value?: unknown) => void;
    later(path, rest[0] as Options).then((value) => callback(null, value), callback);
  };
  promises[name] = later;
  Object.assign(fs, { [name]: withCallback, [`${name}Sync`]: read });
}

export default fs;
