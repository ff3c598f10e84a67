import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { SmError } from '../errors.ts';
import type { Reporter } from '../reporter.ts';
import { decodeText } from '../text/decode.ts';
import { isUnder } from '../text/paths.ts';
import { isInside, readTextFile, realPathInside, relativePath } from './confine.ts';
import type { FileStamp, Files, Listing, MovedFolder } from './listing.ts';
import { retrace } from './trace.ts';
import { mayBeNode, walk } from './walk.ts';

interface Settings {
  ignore: string[];
  scan: { followSymlinks: boolean; maxFileSizeBytes: number };
}

/** A file can change again within one tick of the file system's clock and keep its times. */
const SETTLE_MS = 2_000;
const LARGEST_CONFIG_BYTES = 1024 * 1024;

/** What a caller knows better than the disk, or sooner. */
export interface Known {
  /** By path, what to read in place of a file: with LF line ends and no byte-order mark. */
  texts?: Map<string, string> | undefined;
  /** Filled by a scan and believed by the next, for a caller that would have seen any write. */
  stamps?: Map<string, FileStamp> | undefined;
}

/** The scan's view of the disk: the project, and any other folder that the user named. */
export class ProjectFiles implements Files {
  readonly #root: string;
  readonly #boundaries: string[];
  readonly #settings: Settings;
  readonly #report: Reporter;
  readonly #moved: MovedFolder[];
  /** They stand in for the files at their paths, which need not exist. */
  readonly #texts: Map<string, string>;
  readonly #stamps: Map<string, FileStamp> | undefined;

  constructor(
    root: string,
    settings: Settings,
    report: Reporter,
    namedRoots: string[] = [],
    moved: MovedFolder[] = [],
    { texts = new Map(), stamps }: Known = {},
  ) {
    this.#stamps = stamps;
    this.#texts = texts;
    this.#moved = moved;
    this.#root = root;
    this.#settings = settings;
    this.#report = report;
    const named = [...namedRoots, ...moved.map(({ actual }) => actual)]
      .map((path) => resolve(root, path))
      .filter((path) => existsSync(path));
    this.#boundaries = [root, ...named.map((path) => realpathSync.native(path))];
  }

  walk(roots: string[], suffixes: string[]): Listing {
    const { ignore, scan } = this.#settings;
    const options = { root: this.#root, boundaries: this.#boundaries, ignore, followSymlinks: scan.followSymlinks };
    const unsaved = [...this.#texts.keys()].filter((path) => !existsSync(`${this.#root}/${path}`));
    const listing = walk(roots, suffixes, { ...options, unsaved, report: this.#report });
    for (const moved of this.#moved)
      for (const file of listing.files) if (isUnder(file.path, moved.actual)) file.moved ??= moved;
    return listing;
  }

  retrace: Files['retrace'] = (read) => retrace(this.#root, read);

  stamp(path: string): FileStamp {
    const text = this.#texts.get(path);
    if (text !== undefined) return { size: Buffer.byteLength(text), isFile: true, signature: undefined };
    const known = this.#stamps?.get(path);
    if (known) return known;
    const stats = statSync(`${this.#root}/${path}`);
    const { size, mtimeMs, ctimeMs, ino } = stats;
    const signature = Date.now() - ctimeMs < SETTLE_MS ? undefined : `${size}:${mtimeMs}:${ctimeMs}:${ino}`;
    const stamp = { size, isFile: stats.isFile(), signature };
    // A write under a file's other name is not seen under this one.
    if (signature && stats.nlink === 1) this.#stamps?.set(path, stamp);
    return stamp;
  }

  readListed(path: string, onGuess?: (how: string) => void): string {
    return this.#texts.get(path) ?? decodeText(readFileSync(`${this.#root}/${path}`), onGuess);
  }

  readRaw(path: string, start: string): string | undefined {
    const text = this.#texts.get(path);
    if (text !== undefined) return text.startsWith(start) ? text : undefined;
    const bytes = readFileSync(`${this.#root}/${path}`);
    return bytes.toString('latin1', 0, start.length) === start ? decodeText(bytes) : undefined;
  }

  read(path: string): string {
    const text = this.#texts.get(path);
    if (text !== undefined && mayBeNode(path)) return text;
    const real = realpathSync.native(resolve(this.#root, path));
    if (!this.#mayRead(real)) throw new SmError('path-outside', 'it is outside the project');
    // The path may come from a cloned database, which could call `.env` or `.git/config` a node.
    if (!mayBeNode(relativePath(this.#root, real)))
      throw new SmError('not-a-node', 'it is not a kind of file that sm scans');
    return readTextFile(real, this.#settings.scan.maxFileSizeBytes);
  }

  readConfig(path: string): string {
    const real = realPathInside(this.#root, path);
    const target = relativePath(this.#root, real);
    // A link or an `extends` must not hand `.env` or `.npmrc` to a plugin.
    const asData = target.replace(/\.jsonc$|(?<=(lint|remark|retext)rc)$/, '.json');
    if (!/\.(json|ya?ml)$/i.test(asData) || !mayBeNode(asData))
      throw new SmError('not-a-node', 'it is not a JSON or YAML file');
    return readTextFile(real, LARGEST_CONFIG_BYTES);
  }

  contains(path: string): boolean {
    if (!path.startsWith('..')) return true;
    return this.#boundaries.some((boundary) => isInside(resolve(this.#root, path), boundary));
  }

  realPath(path: string): string | undefined {
    const absolute = resolve(this.#root, path);
    if (!this.#boundaries.some((boundary) => isInside(absolute, boundary)) || !existsSync(absolute)) return undefined;
    const real = realpathSync.native(absolute);
    return this.#mayRead(real) ? relativePath(this.#root, real) : undefined;
  }

  #mayRead(real: string): boolean {
    return this.#settings.scan.followSymlinks || this.#boundaries.some((boundary) => isInside(real, boundary));
  }
}
