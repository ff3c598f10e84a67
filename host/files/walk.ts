import { realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { causeOf, errorCode } from '../errors.ts';
import type { Reporter } from '../reporter.ts';
import { fileNameOf, foldersAbove, isUnder, parentOf } from '../text/paths.ts';
import { isInside, relativePath } from './confine.ts';
import { FolderIndex } from './folder-index.ts';
import { IGNORE_FILES, type IgnoreLayer, ignoreLayer, isIgnored } from './ignore-rules.ts';
import { STATE_FOLDER } from './layout.ts';
import type { ListedFile, Listing } from './listing.ts';
import { type Child, Tracer } from './trace.ts';

export const NEVER_WALKED = new Set(['.git', 'node_modules', STATE_FOLDER]);

/** Markdown, and the formats that a provider may ask for. */
export function mayBeNode(path: string): boolean {
  const isDocument = /\.(md|mdc|mdx|markdown|txt|rst|adoc|org|prompt|json|ya?ml|toml)$/i.test(path);
  return isDocument && !path.split('/').some((name) => name === '.git' || name === STATE_FOLDER);
}

const MAX_DEPTH = 64;
const MAX_ALIASES = 8;

export interface WalkOptions {
  root: string;
  /** Real folders that links may lead into. */
  boundaries: string[];
  ignore: string[];
  followSymlinks: boolean;
  /** Files that are listed, with their folders, as if they were on the disk. */
  unsaved?: string[];
  report: Reporter;
}

interface FoundLink {
  path: string;
  root: string;
  layers: IgnoreLayer[];
}

/** Lists every file once, under its real path where it can. */
export function walk(roots: string[], suffixes: string[], options: WalkOptions): Listing {
  const walker = new Walker(suffixes, options);
  for (const root of roots) walker.walkRoot(root);
  return walker.finish();
}

function childrenByFolder(files: string[]): Map<string, Child[]> {
  const folders = new Set(files.flatMap(foldersAbove));
  const childAt = (path: string): Child => ({
    name: fileNameOf(path),
    isFile: () => !folders.has(path),
    isDirectory: () => folders.has(path),
    isSymbolicLink: () => false,
  });
  const groups = Map.groupBy([...files, ...folders].filter(Boolean), parentOf);
  return new Map(groups.entries().map(([folder, paths]) => [folder, paths.map(childAt)]));
}

class Walker {
  readonly #suffixes: string[];
  readonly #options: WalkOptions;
  readonly #files = new Map<string, ListedFile>();
  readonly #entries = new Set<string>();
  readonly #folders = new Set<string>();
  readonly #links: FoundLink[] = [];
  readonly #tracer: Tracer;
  readonly #unwalked = new Set<string>();
  readonly #linkPaths = new Set<string>();
  /** The path that stands for each real place that was reached only through a link. */
  readonly #throughLinks = new Map<string, string>();
  readonly #fromSettings: IgnoreLayer[];
  readonly #index: FolderIndex;
  readonly #unsaved: Map<string, Child[]>;
  /** A symbolic link can lead into an ignored folder, so what lies behind one stays out of the index. */
  #isBehindLink = false;

  constructor(suffixes: string[], options: WalkOptions) {
    this.#suffixes = suffixes;
    this.#options = options;
    this.#tracer = new Tracer(options.root);
    const refuse = (why: string) => options.report('warn', `the \`ignore\` setting: ${why}`);
    this.#fromSettings = options.ignore.length > 0 ? [ignoreLayer('', options.ignore, refuse)] : [];
    this.#index = new FolderIndex(this.#fromSettings);
    this.#unsaved = childrenByFolder(options.unsaved ?? []);
  }

  walkRoot(root: string): void {
    if (this.#entries.has(root)) return;
    const above = root === '' || root.startsWith('..') ? [] : foldersAbove(root).reverse();
    const layers = above.flatMap((folder) => this.#layersIn(folder, IGNORE_FILES));
    // A root was asked for by name, so it is walked even if it is ignored.
    const applicable = root !== '' && isIgnored(layers, root, true) ? [] : layers;
    this.#index.addRoot(root);
    if (statSync(this.#absolute(root)).isDirectory()) this.#visitFolder(root, root, applicable, 0);
    else this.#visitFile(root, '');
  }

  finish(): Listing {
    this.#isBehindLink = true;
    // Links wait until the real paths are known. Following one can add more.
    for (const link of this.#links) this.#follow(link);
    const files = [...this.#files.keys()].sort().map((path) => this.#files.get(path) as ListedFile);
    return {
      files,
      trace: this.#tracer.finish.bind(this.#tracer, this.#links.length > 0 ? JSON.stringify(files) : undefined),
      entries: this.#entries,
      folders: this.#folders,
      links: this.#linkPaths,
      unwalked: this.#unwalked,
      wouldIgnore: this.#index.wouldIgnore.bind(this.#index),
      filesUnder: this.#index.filesUnder.bind(this.#index),
    };
  }

  #absolute(path: string): string {
    return `${this.#options.root}/${path}`;
  }

  #skip(path: string, why: string): void {
    this.#options.report('warn', `${path || '.'}: skipped: ${why}`);
  }

  #visitFolder(folder: string, root: string, inherited: IgnoreLayer[], depth: number): void {
    if (this.#folders.has(folder)) return;
    this.#entries.add(folder);
    this.#folders.add(folder);
    this.#unwalked.delete(folder);
    let children: Child[] = [];
    const unsaved = depth > MAX_DEPTH ? undefined : this.#unsaved.get(folder);
    try {
      if (depth > MAX_DEPTH) throw new Error(`it is more than ${MAX_DEPTH} folders deep`);
      children = this.#tracer.readFolder(folder);
    } catch (error) {
      if (!unsaved || errorCode(error) !== 'ENOENT') this.#skip(folder, causeOf(error));
    }
    for (const child of unsaved ?? []) if (!children.some(({ name }) => name === child.name)) children.push(child);
    const ignoreFiles = IGNORE_FILES.filter((name) => children.some((child) => child.name === name));
    const layers = ignoreFiles.length > 0 ? [...inherited, ...this.#layersIn(folder, ignoreFiles)] : inherited;
    const seen = { layers, files: [] as string[], subfolders: [] as string[] };
    for (const child of children) {
      const path = folder ? `${folder}/${child.name}` : child.name;
      // Whatever is here can be linked to, ignored or not.
      (child.isSymbolicLink() ? this.#linkPaths : this.#entries).add(path);
      if (!NEVER_WALKED.has(child.name)) (child.isFile() ? seen.files : seen.subfolders).push(path);
      if (!child.isFile()) this.#unwalked.add(path);
      if (NEVER_WALKED.has(child.name) || (child.isFile() && !this.#isWanted(child.name))) continue;
      const isFolder = !child.isFile();
      if (isIgnored(this.#fromSettings, path, isFolder) || isIgnored(layers, path, isFolder)) continue;
      if (child.isDirectory()) this.#visitFolder(path, root, layers, depth + 1);
      else if (child.isFile()) this.#visitFile(path, root);
      else if (child.isSymbolicLink()) this.#links.push({ path, root, layers });
    }
    if (!this.#isBehindLink && !folder.split('/').some((name) => NEVER_WALKED.has(name))) this.#index.add(folder, seen);
  }

  #isWanted(name: string): boolean {
    const lower = name.toLowerCase();
    return this.#suffixes.some((suffix) => lower.endsWith(suffix));
  }

  #visitFile(path: string, root: string): void {
    this.#entries.add(path);
    if (this.#isWanted(path)) this.#files.set(path, { path, root, aliases: [] });
  }

  #layersIn(folder: string, names: string[]): IgnoreLayer[] {
    return names.flatMap((name) => {
      const path = folder ? `${folder}/${name}` : name;
      const lines = this.#tracer.readIgnoreFile(path)?.split('\n');
      const report = (why: string) => this.#options.report('warn', `${path}: ${why}`);
      return (lines && attempt(() => ignoreLayer(folder, lines, report))) ?? [];
    });
  }

  #follow({ path, root, layers }: FoundLink): void {
    let real: string;
    try {
      real = realpathSync.native(this.#absolute(path));
    } catch {
      this.#options.report('info', `${path}: skipped: the link leads nowhere`);
      return;
    }
    const { boundaries, followSymlinks, root: projectRoot } = this.#options;
    if (!followSymlinks && !boundaries.some((boundary) => isInside(real, boundary))) {
      this.#skip(path, 'the link leads outside the project');
      return;
    }
    if (isInside(join(projectRoot, path), real)) return;
    const realPath = relativePath(projectRoot, real);
    if (realPath.split('/').some((name) => name === '.git' || name === STATE_FOLDER)) return;
    const known = this.#throughLinks.get(real) ?? realPath;
    if (this.#files.has(known) || this.#folders.has(known)) {
      this.#addAliases(known, path);
      return;
    }
    const stats = statSync(real);
    // `notes.md` pointing at `.env` must not hand that file to plugins.
    if (stats.isFile() && !this.#isWanted(real)) return;
    this.#throughLinks.set(real, path);
    if (stats.isDirectory()) this.#visitFolder(path, root, layers, path.split('/').length);
    else if (stats.isFile()) this.#visitFile(path, root);
  }

  #addAliases(known: string, linkPath: string): void {
    const single = this.#files.get(known);
    for (const file of single ? [single] : this.#files.values()) {
      if (isUnder(file.path, known) && file.aliases.length < MAX_ALIASES)
        file.aliases.push(linkPath + file.path.slice(known.length));
    }
  }
}
