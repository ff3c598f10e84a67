import { readFileSync, realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { extname } from 'node:path';
import * as esbuild from 'esbuild';
import { mapAFewAtOnce } from '../../../sdk/internal/concurrency.ts';
import { causeOf, errorCode } from '../../errors.ts';
import { isInside, realPathInside, relativePath } from '../../files/confine.ts';
import { distPath } from '../../package-info.ts';
import { decodeText } from '../../text/decode.ts';
import { sha256 } from '../../text/hash.ts';
import { MANIFEST_FILE } from '../discover.ts';
import { type Diagnostic, problem } from '../plugin.ts';
import type { FileHashes } from '../plugin-files.ts';
import { explainBuildError, OUTSIDE_FOLDER } from './build-errors.ts';

export interface Bundle {
  file: string;
  code: string;
  map: string;
}

export interface Bundled {
  bundles: Bundle[];
  /** The files that went in, as they were when they were read. */
  inputs: FileHashes;
  diagnostics: Diagnostic[];
}

/** Modules that resolve with nothing installed. */
export const PROVIDED_MODULES = /^(skill-map-host\/sdk|@skill-map\/cli|(node:)?path(\/posix)?)$/;

const LOADERS: Record<string, esbuild.Loader> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
  '.md': 'text',
  '.txt': 'text',
};

const BUILD_TIMEOUT_MS = 30_000;
/** Each build holds its sources and its output in memory. */
const BUILDS_AT_ONCE = 2;

export interface BundleOptions {
  /** How far imports may reach. For a stranger it is the plugin's own folder. */
  boundary?: string;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Bundling runs none of the plugin's code. */
export async function bundleExtensions(
  dir: string,
  files: string[],
  { boundary = dir, signal }: BundleOptions = {},
): Promise<Bundled> {
  const inputs = new Map<string, string>();
  const results = await mapAFewAtOnce(files, BUILDS_AT_ONCE, async (file) => {
    signal?.throwIfAborted();
    return bundleExtension(dir, file, confinedTo(dir, boundary, inputs), signal);
  });
  signal?.throwIfAborted();
  return {
    bundles: results.flatMap((result) => (Array.isArray(result) ? [] : result)),
    diagnostics: results.flatMap((result) => (Array.isArray(result) ? result : [])),
    inputs: Object.fromEntries(inputs),
  };
}

async function bundleExtension(
  dir: string,
  listed: string,
  confinement: esbuild.Plugin,
  signal: AbortSignal | undefined,
): Promise<Bundle | Diagnostic[]> {
  let file: string;
  try {
    file = relativePath(dir, realPathInside(dir, listed));
  } catch (error) {
    const code = errorCode(error) === 'path-outside' ? 'path-outside' : 'extension-missing';
    const fix = "List a file in the plugin's folder under `extensions`.";
    return [problem(code, `the extension ${listed} cannot be read: ${causeOf(error)}`, fix, MANIFEST_FILE)];
  }
  try {
    const entry = `import * as extension from ${JSON.stringify(`./${file}`)}; __register(extension);`;
    const stdin = { contents: entry, resolveDir: dir, sourcefile: 'sm:entry' };
    const { outputFiles } = await buildInTime(
      {
        ...buildOptions(dir, confinement),
        stdin,
        sourcemap: 'external',
      },
      signal,
    );
    const output = (suffix: string) => outputFiles.find(({ path }) => path.endsWith(suffix))?.text ?? '';
    return { file, code: withoutRequire(output('.js')), map: output('.map') };
  } catch (error) {
    return explainBuildFailure(error, file);
  }
}

/** esbuild adds a stand-in for `require`, which would make `typeof require` claim that there is one. */
export function withoutRequire(code: string): string {
  return code.replace(/^var __require = /m, '$&void 0 && ');
}

export function explainBuildFailure(error: unknown, file: string): Diagnostic[] {
  const { errors } = error as Partial<esbuild.BuildFailure>;
  if (!errors?.length)
    return [problem('bundle-failed', `cannot be bundled: ${causeOf(error)}`, 'Simplify its imports.', file)];
  return errors.slice(0, 20).map((message) => explainBuildError(message, file, isBuiltin));
}

export function buildOptions(dir: string, confinement: esbuild.Plugin) {
  return {
    absWorkingDir: dir,
    outfile: 'bundle.js',
    bundle: true,
    write: false,
    format: 'esm',
    // Libraries keep their variant without Node's modules under this name.
    platform: 'browser',
    define: { 'process.env.NODE_ENV': '"production"', global: 'globalThis', 'import.meta': '{}' },
    // Without this, esbuild reads tsconfig.json from the folders above.
    tsconfigRaw: '{}',
    sourcesContent: false,
    logLevel: 'silent',
    plugins: [confinement],
  } satisfies esbuild.BuildOptions;
}

export async function buildInTime(options: esbuild.BuildOptions & { write: false }, signal?: AbortSignal) {
  const stopped = Promise.withResolvers<never>();
  const stop = () => {
    void esbuild.stop();
    stopped.reject(new Error(`it took more than ${BUILD_TIMEOUT_MS / 1000} s`));
  };
  const timer = setTimeout(stop, BUILD_TIMEOUT_MS);
  signal?.addEventListener('abort', stop);
  try {
    return await Promise.race([esbuild.build(options), stopped.promise]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

/** Every file is checked as it is loaded, because glob imports and links get past `onResolve`. */
export function confinedTo(dir: string, boundary: string, inputs = new Map<string, string>()): esbuild.Plugin {
  return {
    name: 'confinement',
    setup(build) {
      build.onResolve({ filter: PROVIDED_MODULES }, ({ path }) => ({
        path: path.includes('path') ? 'path' : 'sdk',
        namespace: 'sm',
        sideEffects: false,
      }));
      build.onLoad({ filter: /./, namespace: 'sm' }, ({ path }) => ({
        contents: readFileSync(distPath(path === 'sdk' ? 'sdk.js' : 'sandbox/path.js')),
      }));
      build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => {
        const real = realpathSync.native(path);
        if (!isInside(real, boundary) || relativePath(boundary, real).split('/').includes('.git')) {
          return { errors: [{ text: OUTSIDE_FOLDER }] };
        }
        const bytes = readFileSync(real);
        inputs.set(relativePath(dir, real), sha256(bytes));
        // esbuild would read whatever file a source map comment names.
        const contents = decodeText(bytes).replace(/(?<=\/[/*][#@] *)sourceMappingURL=/g, 'sourceMappingOff=');
        return { contents, loader: LOADERS[extname(real)] ?? 'js' };
      });
    },
  };
}
