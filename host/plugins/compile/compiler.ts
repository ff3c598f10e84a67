import { once } from '../../../sdk/internal/values.ts';
import type { PluginManifest } from '../../../spec/index.ts';
import { realPathInside } from '../../files/confine.ts';
import type { Diagnostic } from '../../runtime/plugin.ts';
import type { Sandbox } from '../../sandbox/call.ts';
import { sha256 } from '../../text/hash.ts';
import { earlierContentHashes } from '../earlier-hashes.ts';
import { combinedHash, type FileHashes, hashPluginFiles, readPluginFile } from '../plugin-files.ts';
import type { Bundled, BundleOptions } from './bundle.ts';
import type { CompileCache, CompiledPlugin } from './cache.ts';

export type Compilable = Pick<PluginManifest, 'id' | 'extensions' | 'storage' | 'security'>;

/** Takes one plugin from source to something that can run. The heavy parts load only when the cache misses. */
export class Compiler {
  readonly #dir: string;
  readonly #manifest: Compilable;
  readonly #cache: CompileCache | undefined;
  readonly #ownFiles: FileHashes;
  readonly #bundle: () => Promise<Bundled>;
  readonly #files = once(() => this.#hashFiles());

  constructor(dir: string, manifest: Compilable, cache: CompileCache | undefined, options: BundleOptions = {}) {
    this.#dir = dir;
    this.#manifest = manifest;
    this.#cache = cache;
    this.#ownFiles = hashPluginFiles(dir);
    this.#bundle = once(async () => (await import('./bundle.ts')).bundleExtensions(dir, manifest.extensions, options));
  }

  /** The hash that a grant is tied to. Finding it runs none of the plugin. */
  async contentHash(): Promise<string> {
    return combinedHash(await this.#files());
  }

  /** Whether a grant with these hashes is for this very content, under today's hash or an earlier one. */
  async isAmong(hashes: string[]): Promise<boolean> {
    if (hashes.includes(await this.contentHash())) return true;
    return earlierContentHashes(this.#dir, await this.#files()).some((hash) => hashes.includes(hash));
  }

  async #hashFiles(): Promise<FileHashes> {
    const ownHash = combinedHash(this.#ownFiles);
    const dependencies = this.#rehash(this.#cache?.dependencies(ownHash));
    const remembered = dependencies && { ...this.#ownFiles, ...dependencies };
    if (remembered && this.#cache?.compiled(combinedHash(remembered))) return remembered;
    const { inputs } = await this.#bundle();
    this.#cache?.saveDependencies(
      ownHash,
      Object.keys(inputs).filter((path) => !Object.hasOwn(this.#ownFiles, path)),
    );
    return { ...this.#ownFiles, ...inputs };
  }

  /** Runs the plugin's modules unless the cache knows them, so it needs any grant first. */
  async compile(hash: string, isolate: string, sandbox: Sandbox): Promise<CompiledPlugin | Diagnostic[]> {
    const cached = this.#cache?.compiled(hash);
    if (cached) return cached;
    const { bundles, diagnostics } = await this.#bundle();
    const [{ Describer }, { trialCaller }] = await Promise.all([import('./describe.ts'), import('./trial-call.ts')]);
    const describer = new Describer(
      this.#dir,
      this.#manifest,
      trialCaller(sandbox, isolate, this.#manifest.security?.limits),
    );
    const compiled = await describer.describe(bundles);
    const problems = [...diagnostics, ...describer.diagnostics];
    if (problems.length > 0) return problems;
    this.#cache?.saveCompiled(hash, compiled);
    return compiled;
  }

  /** What can be found wrong without running anything. */
  async bundleProblems(): Promise<Diagnostic[]> {
    return (await this.#bundle()).diagnostics;
  }

  #rehash(files: string[] | undefined): FileHashes | undefined {
    try {
      return (
        files &&
        Object.fromEntries(files.map((file) => [file, sha256(readPluginFile(realPathInside(this.#dir, file)))]))
      );
    } catch {
      return undefined;
    }
  }
}
