// `node:module`: a `require` for what was bundled, and for the plugin's own JSON files.
import { dirname, resolve } from 'node:path';
import { isFile, missing, type PathLike, textOf, toPath } from './package-files.ts';
import { refusing } from './refusal.ts';

interface Bundled {
  /** Absent for one of Node's own modules. */
  path?: string;
  load?(): unknown;
}

/** By the file that asks, and then by the name that it asks for. */
const bundled = new Map<string, Record<string, Bundled>>();
const parsed = new Map<string, unknown>();

function candidates(name: string, from: string): string[] {
  if (/^[./]/.test(name)) return [resolve(dirname(from), name)];
  const found: string[] = [];
  for (let folder = dirname(from); folder !== '/'; folder = dirname(folder))
    found.push(`${folder}/node_modules/${name}`);
  return found;
}

/** Code is not among the files, but a library asks for a package's entry to find the data that lies beside it. */
function entryOf(folder: string): string[] {
  const manifest = `${folder}/package.json`;
  if (!isFile(manifest)) return [];
  const { main, exports } = JSON.parse(textOf(manifest));
  return [resolve(folder, [exports, main].find((entry) => typeof entry === 'string') ?? 'index.js')];
}

function createRequire(given: PathLike) {
  const from = toPath(given);
  const known = (name: string) => {
    const names = bundled.get(from) ?? {};
    return Object.hasOwn(names, name) ? names[name] : undefined;
  };
  const find = (name: string): string => {
    const entry = known(name);
    if (entry) return entry.path ?? name;
    const paths = candidates(name, from);
    const files = paths.flatMap((stem) => [stem, `${stem}.json`, `${stem}/index.json`]);
    const path = files.find(isFile) ?? paths.flatMap(entryOf)[0];
    if (path === undefined) throw missing('MODULE_NOT_FOUND', 'find', /^[./]/.test(name) ? (paths[0] ?? name) : name);
    return path;
  };
  const require = (name: string): unknown => {
    const load = known(name)?.load;
    if (load) return load();
    const path = find(name);
    if (!isFile(path)) throw missing('MODULE_NOT_FOUND', 'load', name);
    if (!parsed.has(path)) parsed.set(path, JSON.parse(textOf(path)));
    return parsed.get(path);
  };
  return Object.assign(require, { resolve: find, cache: {} });
}

export default {
  ...refusing('module'),
  createRequire,
  /** Called by code that the bundler adds. */
  registerBundled: (from: string, modules: Record<string, Bundled>) => void bundled.set(from, modules),
};
