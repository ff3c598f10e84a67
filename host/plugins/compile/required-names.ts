// The bundler cannot see what a `require` from `createRequire` asks for, so the names are read from the source and
// registered by a small module that it can follow.
import { dirname } from 'node:path';
import type { PluginBuild } from 'esbuild';

export interface RequiredName {
  name: string;
  /** False when only its path is asked for, by `require.resolve`. */
  isLoaded: boolean;
  /** Its real path. Absent for one of Node's own modules. */
  path?: string;
}

const CODE_OR_JSON = /\.([cm]?[jt]s|json)$/;
const MOST_NAMES = 500;

export async function requiredNames(build: PluginBuild, file: string, text: string): Promise<RequiredName[]> {
  if (!/\bcreateRequire\(|\brequire\.resolve\(/.test(text)) return [];
  const variables = [...text.matchAll(/([\w$]{1,80}) ?= ?(?:[\w$]{1,80}\.)?createRequire\(/g)].slice(0, 10);
  const callers = ['require', ...variables.map(([, name = '']) => name.replaceAll('$', '\\$'))].join('|');
  const call = new RegExp(
    String.raw`(?<![\w$])(?:${callers}|createRequire\([^()]{0,80}\))(\.resolve)?\(\s*["'\x60]([^"'\x60$\n]{1,200})["'\x60]\s*\)`,
    'g',
  );
  const names = new Map<string, boolean>();
  for (const [, resolves, name = ''] of text.matchAll(call).take(MOST_NAMES))
    names.set(name, names.get(name) || !resolves);
  const found = await Promise.all(
    [...names].map(async ([name, isLoaded]): Promise<RequiredName[]> => {
      const { errors, namespace, path } = await build.resolve(name, {
        kind: 'require-call',
        resolveDir: dirname(file),
      });
      if (errors.length > 0) return [];
      return [
        namespace === 'file' ? { name, path, isLoaded: isLoaded && CODE_OR_JSON.test(path) } : { name, isLoaded },
      ];
    }),
  );
  return found.flat();
}

export function registration(place: string, names: (RequiredName & { place: string | undefined })[]): string {
  const entries = names.map(({ name, isLoaded, place: path }) => {
    const key = JSON.stringify(name);
    return `[${key}]: { path: ${JSON.stringify(path)}, ${isLoaded ? `load: () => require(${key})` : ''} }`;
  });
  return `require('node:module').registerBundled(${JSON.stringify(place)}, { ${entries.join(', ')} });`;
}
