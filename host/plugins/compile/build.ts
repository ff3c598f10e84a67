// One run of the bundler over one entry. It runs none of the plugin's code.
import { readFileSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { sha256 } from '../../text/hash.ts';
import { readPluginFile } from '../plugin-files.ts';
import { absentPackages } from './absent-packages.ts';
import { dataFilesIn, declareFiles } from './embedded-files.ts';
import { inputNameOf, providedModules } from './provided-modules.ts';
import { Sources } from './sources.ts';

export interface BuildRequest {
  dir: string;
  entry: string;
  /** How far imports may reach. For a stranger it is the plugin's own folder. */
  boundary?: string | undefined;
  /** Take each package as Node would, and show it no environment. For code that was never meant for anything else. */
  asNode?: boolean | undefined;
  /** Stops the work. */
  signal?: AbortSignal | undefined;
  /** The entry and format to fall back on for old code, such as `with`, that cannot stand in a module. */
  script: { entry: string; format: 'iife' | 'cjs' };
  options?: Pick<esbuild.BuildOptions, 'sourcemap' | 'minifyWhitespace' | 'legalComments' | 'plugins'>;
}

export interface Built {
  code: string;
  map: string;
  /** The hashes of the files that went in, as they were when they were read. */
  inputs: Map<string, string>;
  /** Those of them that are there as data. */
  dataFiles: string[];
  isSloppy: boolean;
  isScript: boolean;
}

const BUILD_TIMEOUT_MS = 30_000;

/**
 * A library's variant for browsers is tried first, since it does without Node's modules. Where that variant needs a
 * web page, Node's is taken instead.
 */
export async function buildEntry(request: BuildRequest): Promise<Built> {
  if (request.asNode) return (await buildFor('node', request)).built;
  const { built, needingPage } = await buildFor('browser', request);
  if (needingPage.length === 0) return built;
  const forNode = await buildFor('node', request).catch(() => undefined);
  return forNode && needingPage.some((path) => !forNode.built.inputs.has(path)) ? forNode.built : built;
}

async function buildFor(variant: 'browser' | 'node', request: BuildRequest) {
  const { dir, boundary = dir, asNode = false, options } = request;
  const sources = new Sources(dir, boundary, asNode);
  const build = (contents: string, format: esbuild.Format) =>
    buildInTime(request.signal, {
      ...options,
      stdin: { contents, resolveDir: dir, sourcefile: 'sm:entry' },
      absWorkingDir: dir,
      outfile: 'bundle.js',
      format,
      // Not esbuild's `node`, which would leave Node's modules out of the bundle.
      ...(variant === 'browser'
        ? { platform: 'browser' }
        : { platform: 'neutral', mainFields: ['main', 'module'], conditions: ['node'] }),
      define: {
        ...(asNode && { 'process.env': '{}' }),
        'process.env.NODE_ENV': '"production"',
        global: 'globalThis',
        'import.meta': '{}',
      },
      plugins: [
        ...(options?.plugins ?? []),
        providedModules(variant === 'browser' ? boundary : undefined),
        ...(asNode ? [absentPackages(boundary)] : []),
        sources.plugin,
      ],
    });
  let isScript = false;
  const { outputFiles, metafile } = await build(request.entry, 'esm').catch((error: esbuild.BuildFailure) => {
    isScript = error.errors?.some(({ text }) => text.includes('"esm" output format')) ?? false;
    if (!isScript) throw error;
    return build(request.script.entry, request.script.format);
  });
  const output = (suffix: string) => outputFiles.find(({ path }) => path.endsWith(suffix))?.text ?? '';
  const usesModule = (name: string) => inputNameOf(name) in metafile.inputs;
  // A loose `require` alone brings no files in: they would change the hash that an existing grant is tied to.
  const readsData = usesModule('fs') || (usesModule('module') && (asNode || sources.makesRequire));
  // Of rule packages only the finished bundle is hashed, so their data can keep its line ends, as under their own tool.
  const data = dataFilesIn(dir, readsData ? sources.withData : [], asNode ? readFileSync : readPluginFile);
  const built: Built = {
    code: (usesModule('fs') || usesModule('module') ? declareFiles(data) : '') + output('.js'),
    map: output('.map'),
    inputs: new Map([...[...data].map(([path, bytes]) => [path, sha256(bytes)] as const), ...sources.hashes]),
    dataFiles: [...data.keys()],
    isSloppy: sources.hasSloppyCode,
    isScript,
  };
  return { built, needingPage: sources.needingPage };
}

async function buildInTime(signal: AbortSignal | undefined, options: esbuild.BuildOptions) {
  signal?.throwIfAborted();
  const stopped = Promise.withResolvers<never>();
  const stop = () => {
    void esbuild.stop();
    stopped.reject(new Error(`it took more than ${BUILD_TIMEOUT_MS / 1000} s`));
  };
  const timer = setTimeout(stop, BUILD_TIMEOUT_MS);
  signal?.addEventListener('abort', stop);
  // Without `tsconfigRaw`, esbuild reads tsconfig.json from the folders above.
  const fixed = { bundle: true, write: false, metafile: true, tsconfigRaw: '{}', sourcesContent: false } as const;
  try {
    return await Promise.race([esbuild.build({ ...options, ...fixed, logLevel: 'silent' }), stopped.promise]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}
