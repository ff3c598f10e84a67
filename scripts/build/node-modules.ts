// Node's modules as plugins get them: one CommonJS script each, which the host bundles in only where it is imported.
import { builtinModules } from 'node:module';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { attempt } from '../../sdk/internal/values.ts';

const OURS = './host/sandbox/guest/node';
const ours = (name: string) => `require('${OURS}/${name}.ts').default`;
const fromUnenv = (name: string) => `require('unenv/node/${name}').default`;

/** unenv's streams and `util` are stubs, and its `events` cannot be inherited from in the old way. */
const PROVIDED: Record<string, string> = {
  assert: "require('assert/build/assert.js')",
  'assert/strict': "require('node:assert').strict",
  buffer: "require('buffer/index.js')",
  console: 'console',
  events: "require('events/events.js')",
  'fs/promises': "require('node:fs').promises",
  stream: "require('readable-stream/lib/ours/browser.js').Stream",
  'stream/promises': "require('node:stream').promises",
  string_decoder: "require('string_decoder/lib/string_decoder.js')",
  'timers/promises': "require('node:timers').promises",
  'util/types': "require('node:util').types",
  ...Object.fromEntries(
    ['crypto', 'fs', 'module', 'perf_hooks', 'process', 'timers', 'util', 'zlib'].map((name) => [name, ours(name)]),
  ),
  ...Object.fromEntries(
    ['async_hooks', 'diagnostics_channel', 'os', 'punycode', 'querystring', 'tty', 'url'].map((name) => [
      name,
      fromUnenv(name),
    ]),
  ),
};

/** The names of the real module's functions, and the few constants that are the same everywhere. */
function membersOf(name: string) {
  const real: object = process.getBuiltinModule(`node:${name}`) ?? {};
  const entries = Object.keys(real).map((key) => [key, attempt(() => Reflect.get(real, key))] as const);
  const constants = entries.filter(([key]) => ['STATUS_CODES', 'METHODS', 'builtinModules'].includes(key));
  return {
    functions: entries.flatMap(([key, value]) => (typeof value === 'function' && !key.startsWith('_') ? key : [])),
    constants: { ...Object.fromEntries(constants), ...('constants' in real && { constants: { F_OK: 0, R_OK: 4 } }) },
  };
}

/** Each script asks for the others by name, so that a bundle has one `Buffer` and one `EventEmitter`. */
const leaveOthers: Plugin = {
  name: 'leave-others',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(node:.*|[a-z_]+\/?)$/ }, ({ path }) => {
      const name = path.replace(/^node:|\/$/g, '');
      return builtinModules.includes(name) ? { path: `node:${name}`, external: true } : undefined;
    }),
};

function scriptFor(name: string): BuildOptions {
  const value = PROVIDED[name] ?? `require('${OURS}/refusal.ts').refusing('${name}')`;
  const described = name === 'fs' ? ['fs', 'fs/promises'] : [name];
  const isOurs = value.includes(OURS) && name !== 'util';
  return {
    stdin: { contents: `module.exports = ${value};`, resolveDir: '.' },
    outfile: `dist/sandbox/node/${name}.js`,
    format: 'cjs',
    banner: { js: `"use strict";${isOurs ? '' : "var process = require('node:process');"}` },
    define: {
      MEMBERS: JSON.stringify(Object.fromEntries(described.map((module) => [module, membersOf(module)]))),
      'process.env.NODE_DEBUG': 'undefined',
      global: 'globalThis',
    },
  };
}

/** Returns the paths of all that went in. */
export async function buildNodeModules(): Promise<string[]> {
  const names = builtinModules
    .map((name) => name.replace('node:', ''))
    .filter((name) => !/^(_|path|sys$|test)/.test(name));
  const shared = { bundle: true, metafile: true, platform: 'browser', plugins: [leaveOthers] } satisfies BuildOptions;
  const path: BuildOptions = { entryPoints: [`${OURS}/path.ts`], outdir: 'dist/sandbox/node', format: 'esm' };
  // Some of the real modules warn that they are deprecated when they are loaded.
  process.removeAllListeners('warning');
  const results = await Promise.all(
    [path, ...names.map(scriptFor)].map((options) => build({ ...options, ...shared, logLevel: 'warning' })),
  );
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
