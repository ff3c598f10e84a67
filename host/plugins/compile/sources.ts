// Reads each file of one build, and notes what the bundle must know about them.
import { realpathSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { Loader, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import { attempt } from '../../../sdk/internal/values.ts';
import { isInside, relativePath } from '../../files/confine.ts';
import { decodeText } from '../../text/decode.ts';
import { sha256 } from '../../text/hash.ts';
import { isLitter, readPluginFile } from '../plugin-files.ts';
import { OUTSIDE_FOLDER } from './build-errors.ts';
import { packageOf } from './embedded-files.ts';
import { needsPage } from './needs-page.ts';
import { isModule, isSloppy, looksAtOwnFiles, placeOf, type SourceFile, withNodeGlobals } from './node-globals.ts';
import { registration, requiredNames } from './required-names.ts';

/** The first line of a module that sm has bundled before, which needs no rewriting again. */
export const BUNDLED_MARK = '// Bundled by sm.';
export const SLOPPY_MARK = ' It is not in strict mode.';

const LOADERS: Record<string, Loader> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
  '.md': 'text',
  '.txt': 'text',
};

const REGISTRATIONS = 'sm:required';

export class Sources {
  /** The hash of each file as it was read, by its path from the plugin's folder. */
  readonly hashes = new Map<string, string>();
  /** The packages whose data files the code may read. */
  readonly withData = new Set<string>();
  /** Files of libraries that seem to take a web page for granted. */
  readonly needingPage: string[] = [];
  hasSloppyCode = false;
  makesRequire = false;
  readonly #dir: string;
  readonly #boundary: string;
  readonly #asNode: boolean;
  readonly #registrations = new Map<string, OnLoadResult>();

  constructor(dir: string, boundary: string, asNode: boolean) {
    this.#dir = dir;
    this.#boundary = boundary;
    this.#asNode = asNode;
  }

  /** Every file is checked as it is loaded, because glob imports and links get past `onResolve`. */
  get plugin(): Plugin {
    return {
      name: 'sources',
      setup: (build) => {
        build.onResolve({ filter: /^sm:required$/ }, ({ importer }) => ({
          path: relativePath(this.#dir, importer),
          namespace: REGISTRATIONS,
        }));
        build.onLoad({ filter: /./, namespace: REGISTRATIONS }, ({ path }) => this.#registrations.get(path));
        build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => this.#load(build, path));
      },
    };
  }

  #mayRead(real: string): boolean {
    return isInside(real, this.#boundary) && !relativePath(this.#boundary, real).split('/').includes('.git');
  }

  async #load(build: PluginBuild, resolved: string): Promise<OnLoadResult> {
    const real = attempt(() => realpathSync.native(resolved));
    // What a package's `browser` field maps to nothing arrives here too, and need not be a file.
    if (real === undefined) return { contents: '' };
    if (!this.#mayRead(real)) return { errors: [{ text: OUTSIDE_FOLDER }] };
    const path = relativePath(this.#dir, real);
    // Not an error of the build, since a glob import takes in every file of a folder.
    if (isLitter(path)) return { contents: `throw new Error(${JSON.stringify(`${path} is no part of a plugin`)});` };
    const bytes = readPluginFile(real);
    this.hashes.set(path, sha256(bytes));
    // esbuild would read whatever file a source map comment names.
    const text = decodeText(bytes).replace(/(\/[/*][#@] *)sourceMappingURL=/g, '$1sourceMappingOff=');
    const loader = LOADERS[extname(real)] ?? 'js';
    if (text.startsWith(BUNDLED_MARK + SLOPPY_MARK)) this.hasSloppyCode = true;
    if (loader === 'json' || loader === 'text' || text.startsWith(BUNDLED_MARK)) return { contents: text, loader };

    const file = { place: placeOf(path), text, loader };
    this.#note(path, file);
    if (!this.#asNode && packageOf(path) && (await needsPage(file))) this.needingPage.push(path);
    const code = (await withNodeGlobals(file, this.#asNode)) ?? text;
    return { contents: await this.#withRequiredNames(build, real, file, code), loader: code === text ? loader : 'js' };
  }

  #note(path: string, file: SourceFile): void {
    const library = packageOf(path);
    // The plugin's own code may also name its files from its folder, which is where `fs` starts.
    if (looksAtOwnFiles(file) || (!library && !this.#asNode)) this.withData.add(library);
    if (/\bcreateRequire\(/.test(file.text)) this.makesRequire = true;
    if (isSloppy(file)) this.hasSloppyCode = true;
  }

  async #withRequiredNames(build: PluginBuild, real: string, file: SourceFile, code: string): Promise<string> {
    const names = (await requiredNames(build, real, file.text)).flatMap((required) => {
      if (required.path === undefined) return { ...required, place: undefined };
      if (!this.#mayRead(required.path)) return [];
      const path = relativePath(this.#dir, required.path);
      if (!required.isLoaded) this.withData.add(packageOf(path));
      return { ...required, place: placeOf(path) };
    });
    if (names.length === 0) return code;
    const contents = registration(file.place, names);
    // An import runs first wherever it stands. CommonJS takes the code on its first line, so that no line moves.
    if (!isModule(file)) return code.replace(/^(["']use strict["'];?)?/, (strict) => strict + contents);
    this.#registrations.set(relativePath(this.#dir, real), { contents, resolveDir: dirname(real) });
    return `${code}\nimport '${REGISTRATIONS}';`;
  }
}
