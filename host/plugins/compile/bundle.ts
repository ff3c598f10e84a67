import type { BuildFailure } from 'esbuild';
import { mapAFewAtOnce } from '../../../sdk/internal/concurrency.ts';
import { causeOf, errorCode } from '../../errors.ts';
import { realPathInside, relativePath } from '../../files/confine.ts';
import { type Diagnostic, problem } from '../../runtime/plugin.ts';
import { SLOPPY_BUNDLE } from '../../sandbox/guest-protocol.ts';
import { MANIFEST_FILE } from '../discover.ts';
import type { FileHashes } from '../plugin-files.ts';
import { type BuildRequest, buildEntry } from './build.ts';
import { explainBuildError } from './build-errors.ts';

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

export interface BundleOptions extends Pick<BuildRequest, 'boundary' | 'signal'> {
  /** Without comments and spare white space, which takes less time to send and to load. Names are kept, for stacks. */
  isCompact?: boolean;
}

/** Each build holds its sources and its output in memory. */
const BUILDS_AT_ONCE = 2;

/** Bundling runs none of the plugin's code. When the signal aborts, it rejects with the signal's reason. */
export async function bundleExtensions(dir: string, files: string[], options: BundleOptions = {}): Promise<Bundled> {
  const inputs = new Map<string, string>();
  const results = await mapAFewAtOnce(files, BUILDS_AT_ONCE, (file) => bundleExtension(dir, file, options, inputs));
  options.signal?.throwIfAborted();
  return {
    bundles: results.flatMap((result) => (Array.isArray(result) ? [] : result)),
    diagnostics: results.flatMap((result) => (Array.isArray(result) ? result : [])),
    inputs: Object.fromEntries(inputs),
  };
}

async function bundleExtension(
  dir: string,
  listed: string,
  options: BundleOptions,
  inputs: Map<string, string>,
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
    const script = { entry, format: 'iife' } as const;
    const output = { sourcemap: 'external', minifyWhitespace: options.isCompact } as const;
    const built = await buildEntry({ ...options, dir, entry, script, options: output });
    for (const [path, hash] of built.inputs) inputs.set(path, hash);
    return { file, code: (built.isSloppy ? SLOPPY_BUNDLE : '') + built.code, map: built.map };
  } catch (error) {
    return explainBuildFailure(error, file);
  }
}

export function explainBuildFailure(error: unknown, file: string): Diagnostic[] {
  const { errors } = error as Partial<BuildFailure>;
  if (!errors?.length)
    return [problem('bundle-failed', `cannot be bundled: ${causeOf(error)}`, 'Simplify its imports.', file)];
  return errors.slice(0, 20).map((message) => explainBuildError(message, file));
}
