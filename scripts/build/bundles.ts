// Everything that esbuild makes from our own source.
import { readFileSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build, type Metafile } from 'esbuild';
import { LIBRARIES } from '../../host/sandbox/guest-protocol.ts';
import { keepTogether, requireBuiltIns } from './few-chunks.ts';

const GUEST = 'host/sandbox/guest';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Bundled CommonJS libraries ask for Node's modules with `require`. */
const REQUIRE =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

const forNode: BuildOptions = {
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: Object.keys(dependencies),
};
const forGuest: BuildOptions = { platform: 'browser', outdir: 'dist/sandbox', minify: true };

/** A script whose value is its exports, so that it leaves no global behind. */
const asExpression = (member = ''): BuildOptions => ({
  format: 'iife',
  globalName: 'exported',
  banner: { js: '(() => {' },
  footer: { js: `return exported${member}; })()` },
});

/** `sm plugins list` needs an open project, and nearly all else can scan it. */
function coreFor(path: string): string[] {
  const isForListing = /plugins.(index|manifest)\.ts$/.test(path);
  return ['host/project/project.ts', ...(isForListing ? [] : ['host/project/scanner.ts'])];
}

const BUNDLES: BuildOptions[] = [
  {
    ...forNode,
    entryPoints: {
      cli: 'host/cli/main.ts',
      library: 'host/library/index.ts',
      'test-host': 'host/authoring/testkit/main.ts',
      'test-hooks': 'host/authoring/test-hooks.ts',
    },
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    plugins: [keepTogether(coreFor), requireBuiltIns],
    // npm's libraries name these as they load, for the scripts that sm never runs.
    define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' },
    banner: { js: REQUIRE },
  },
  {
    ...forNode,
    entryPoints: {
      process: 'host/sandbox/process/main.ts',
      sql: 'host/sandbox/sql/main.ts',
      'sql-start': 'host/sandbox/sql/start.ts',
    },
    outdir: 'dist/sandbox',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
  },
  // On its own, so that it shares no chunk with code that needs the pinned Node.
  {
    ...forNode,
    entryPoints: { testkit: 'sdk/testkit/index.ts' },
    outdir: 'dist',
    format: 'esm',
    banner: { js: REQUIRE },
  },
  { entryPoints: { sdk: 'sdk/index.ts', spec: 'spec/public.ts' }, outdir: 'dist', format: 'esm', platform: 'neutral' },
  { ...forGuest, entryPoints: [`${GUEST}/runtime.ts`], ...asExpression('.start') },
  { ...forGuest, entryPoints: LIBRARIES.map((name) => `${GUEST}/libraries/${name}.ts`), ...asExpression() },
  {
    ...forGuest,
    entryPoints: [`${GUEST}/libraries/schema-compiler.ts`],
    format: 'iife',
    globalName: 'exported',
    footer: { js: '__register(exported);' },
  },
];

/** Returns the paths of all that went in. */
export async function buildBundles(): Promise<string[]> {
  const results = await Promise.all(
    BUNDLES.map((options) => build({ bundle: true, metafile: true, logLevel: 'warning', ...options })),
  );
  // The sandbox process may read only this folder, and Node looks for the nearest manifest.
  writeFileSync('dist/sandbox/package.json', '{ "type": "commonjs" }\n');
  return results.flatMap(({ metafile }) => Object.keys((metafile as Metafile).inputs));
}
