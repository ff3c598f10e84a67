// A walk is a function of the folders and ignore files that it read. Reading those again is quicker than walking.
import { type Dirent, readdirSync } from 'node:fs';
import { attempt } from '../../sdk/internal/values.ts';
import { sha256 } from '../text/hash.ts';
import { isSymlink, readTextFile } from './confine.ts';
import type { Trace } from './listing.ts';

export type Child = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

export class Tracer {
  readonly #root: string;
  /** What each path held. */
  readonly #folders = new Map<string, string>();
  readonly #ignoreFiles = new Map<string, string | undefined>();

  constructor(root: string) {
    this.#root = root;
  }

  readFolder(folder: string): Child[] {
    this.#folders.set(folder, 'unreadable/');
    const children = readdirSync(`${this.#root}/${folder}`, { withFileTypes: true });
    const held = children.map((child) => `${child.name}/${child.isFile() ? 'f' : child.isDirectory() ? 'd' : '?'}`);
    this.#folders.set(folder, held.join(''));
    return children;
  }

  /** Undefined if there is none to read. */
  readIgnoreFile(path: string): string | undefined {
    const absolute = `${this.#root}/${path}`;
    const text = attempt(() => (isSymlink(absolute) ? undefined : readTextFile(absolute)));
    this.#ignoreFiles.set(path, text);
    return text;
  }

  /** `throughLinks` is what the walk made of symbolic links, which only another walk can tell again. */
  finish(throughLinks?: unknown): Trace {
    const held = [[...this.#folders.values()], [...this.#ignoreFiles.values()], throughLinks];
    const read = { folders: [...this.#folders.keys()], ignoreFiles: [...this.#ignoreFiles.keys()] };
    return { digest: sha256(JSON.stringify([read, held])), ...(throughLinks === undefined && { read }) };
  }
}

/** The digest that the same walk would have now, if nothing has changed. */
export function retrace(root: string, { folders, ignoreFiles }: NonNullable<Trace['read']>): string {
  const tracer = new Tracer(root);
  for (const folder of folders) attempt(() => tracer.readFolder(folder));
  for (const path of ignoreFiles) tracer.readIgnoreFile(path);
  return tracer.finish().digest;
}
