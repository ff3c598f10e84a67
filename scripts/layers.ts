// Who may import whom. `npm run lint` runs this; Biome finds the cycles among files.
import { globSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** A file may import from its own layer, and from those in later rows. The layers of one row do not know each other. */
export const LAYERS = [
  ['host/bin/', 'host/cli/', 'host/web/', 'host/library/'],
  ['host/server/', 'host/lsp/', 'host/install/'],
  ['host/authoring/'],
  ['host/doctor/'],
  ['host/jobs/'],
  ['host/project/'],
  ['host/scan/'],
  ['host/plugins/'],
  ['host/runtime/'],
  ['host/store/'],
  ['host/sandbox/', 'host/config/'],
  ['host/files/'],
  ['host/text/'],
  ['host/errors.ts', 'host/package-info.ts', 'host/reporter.ts'],
  ['plugins-builtin/', 'adapters/'],
  ['sdk/'],
  ['spec/'],
];

/** What a layer may not import, though it lies below. The first match of the importing file counts. */
const NARROWER: [from: RegExp, refused: RegExp, why: string][] = [
  [/^host\/cli\/verbs\/agents\//, /^adapters\//, 'the host names no family of rules'],
  [
    /^host\/scan\//,
    /^(plugins-builtin|adapters|host\/(store|files(?!\/listing\.ts)))\/?/,
    'the pipeline has only its ports',
  ],
  [/^host\//, /^(plugins-builtin|adapters)\//, 'the host names no platform'],
  [/^(plugins-builtin|adapters)\//, /^spec\//, 'a plugin has only the SDK'],
];

const IMPORT = /(?:\bfrom |\bimport\s?\(?\s*|\brequire\()'(\.{1,2}\/[^']+)'/g;

/** `files` has the source of each by its path from the repository. */
export function faultsIn(files: Map<string, string>): string[] {
  const faults: string[] = [];
  const edges = new Map<string, string>();
  for (const [file, source] of files) {
    if (!layerOf(file)) faults.push(`${file} is in no layer`);
    for (const [, specifier = ''] of source.matchAll(IMPORT)) {
      const target = posix.join(posix.dirname(file), specifier);
      const why = target.startsWith('node_modules/') ? undefined : whyRefused(file, target);
      if (why) faults.push(`${file} imports ${target}: ${why}`);
      const [from, to] = siblingsAbove(file, target);
      if (from && to) edges.set(`${from} ${to}`, file);
    }
  }
  for (const [edge, file] of edges) {
    const [from = '', to = ''] = edge.split(' ');
    const back = edges.get(`${to} ${from}`);
    if (back && from < to) faults.push(`${from}/ and ${to}/ import each other, in ${file} and ${back}`);
  }
  return faults;
}

function layerOf(path: string): { name: string; row: number } | undefined {
  const row = LAYERS.findIndex((names) => names.some((name) => path.startsWith(name)));
  const name = LAYERS[row]?.find((one) => path.startsWith(one));
  return name ? { name, row } : undefined;
}

function whyRefused(file: string, target: string): string | undefined {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!from || from.name === to?.name) return undefined;
  if (!to || to.row <= from.row) return `${from.name} may import only what lies below it`;
  const [, refused, why] = NARROWER.find(([importer]) => importer.test(file)) ?? [];
  return refused?.test(target) ? why : undefined;
}

/** The folders at which two paths part. A folder's subfolders are part of it, so a file has none against them. */
function siblingsAbove(a: string, b: string): (string | undefined)[] {
  const [first = [], second = []] = [a, b].map((path) => posix.dirname(path).split('/'));
  const depth = first.findIndex((name, index) => name !== second[index]);
  return depth < 0 || depth >= second.length ? [] : [first, second].map((parts) => parts.slice(0, depth + 1).join('/'));
}

if (import.meta.main) {
  const paths = globSync('{host,sdk,spec,plugins-builtin,adapters}/**/*.{ts,tsx,cjs}', {
    exclude: ['spec/generated', 'host/authoring/templates'],
  });
  const faults = faultsIn(new Map(paths.map((path) => [path.replaceAll('\\', '/'), readFileSync(path, 'utf8')])));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}
