import { posix } from 'node:path';
import { nearest } from '../../../sdk/internal/suggest.ts';
import { once } from '../../../sdk/internal/values.ts';
import type { Files, Listing } from '../../files/listing.ts';
import { fileNameOf, isUnder, joinPath, parentOf } from '../../text/paths.ts';

/** Suggestions are a courtesy, and must not make 50,000 broken links quadratic. */
const MAX_COMPARISONS = 2_000_000;

/** A watcher scans one listing many times. */
const indexes = new WeakMap<Listing, ReturnType<typeof indexOf>>();

function indexOf({ entries, links = new Set(), unwalked = new Set() }: Listing) {
  const sorted = once(() => [...entries].sort());
  const namesOf = (paths: Set<string>) => new Set(paths.values().map(fileNameOf));
  return {
    byName: once(() => Map.groupBy(sorted(), (path) => fold(fileNameOf(path)))),
    byFolder: once(() => Map.groupBy(sorted(), parentOf)),
    names: once(() => ({ names: namesOf(entries), unwalked: namesOf(links.union(unwalked)) })),
    nowhere: new WeakMap<string[], boolean>(),
  };
}

/** The project's files and folders, as links see them. */
export class Places {
  readonly #listing: Listing;
  readonly #files: Files;
  readonly #onDisk = new Map<string, string | undefined>();
  readonly #index: ReturnType<typeof indexOf>;
  #comparisons = 0;

  constructor(listing: Listing, files: Files) {
    this.#listing = listing;
    this.#files = files;
    this.#index = indexes.getOrInsertComputed(listing, indexOf);
  }

  /** Where a path leads, if anywhere. */
  find(path: string): string | undefined {
    if (this.#listing.entries.has(path)) return path;
    if (!this.#onDisk.has(path)) {
      const otherForms = [path.normalize('NFC'), path.normalize('NFD')].find((form) => this.#listing.entries.has(form));
      this.#onDisk.set(path, otherForms ?? this.#files.realPath(path));
    }
    return this.#onDisk.get(path);
  }

  /** Most guesses end in a name that nothing has. This says so without joining a path, or else says nothing. */
  isSurelyNowhere(rest: string, starts: string[]): boolean {
    const { names, unwalked } = this.#index.names();
    const parts = rest.split('/').filter((part) => part !== '' && part !== '.');
    return (
      !names.has(parts.at(-1) ?? '') &&
      /^[ -~]+$/.test(rest) &&
      parts.length > 0 &&
      !parts.some((part) => part === '..' || unwalked.has(part)) &&
      starts.every((start) => this.#listing.folders.has(start))
    );
  }

  /** The answer is kept for the list `targets`, so that must always come with the same `starts`. */
  areSurelyNowhere(targets: string[], starts: string[]): boolean {
    return this.#index.nowhere.getOrInsertComputed(targets, () =>
      targets.every((target) => this.isSurelyNowhere(target, starts)),
    );
  }

  /** For guesses, of which there are thousands: the disk is asked only where the walk has not looked. */
  findListed(path: string): string | undefined {
    const { entries, folders, links } = this.#listing;
    let missing = path;
    while (missing !== '' && !entries.has(missing) && !entries.has(parentOf(missing))) missing = parentOf(missing);
    const isSurelyAbsent =
      !entries.has(missing) && folders.has(parentOf(missing)) && !links?.has(missing) && !path.startsWith('..');
    return isSurelyAbsent && missing === missing.normalize('NFD') ? undefined : this.find(path);
  }

  findOnlyEnding(ending: string, folder: string): string | undefined {
    const namesakes = this.#charge(this.#index.byName().get(fold(fileNameOf(ending))) ?? []);
    const found = namesakes.filter((path) => path.endsWith(`/${ending}`) && isUnder(path, folder));
    return found.length === 1 ? found[0] : undefined;
  }

  /** The one entry whose path differs from this one only in case. */
  inOtherCase(path: string): string | undefined {
    const namesakes = this.#charge(this.#index.byName().get(fold(fileNameOf(path))) ?? []);
    const wanted = fold(path);
    const found = namesakes.filter((other) => fold(other) === wanted);
    return found.length === 1 ? found[0] : undefined;
  }

  wouldIgnore(path: string): boolean {
    return this.#listing.wouldIgnore?.(path) ?? false;
  }

  filesUnder(folder: string): string[] {
    return this.#listing.filesUnder(folder);
  }

  /** Case is ignored and `.md` is optional. The exact path wins, then the same folder, then the shortest path that ends so. */
  search(target: string, folder: string, root: string): string | undefined {
    for (const written of [`${target}.md`, target]) {
      const named = (this.#index.byName().get(fold(fileNameOf(written))) ?? []).filter(
        (path) => isUnder(path, root) && !this.#listing.folders.has(path),
      );
      const at = (wanted: string) =>
        named.find((path) => path === wanted) ?? named.find((path) => fold(path) === fold(wanted));
      const ending = named.filter((path) => `/${fold(path)}`.endsWith(`/${fold(written)}`));
      const found =
        at(joinPath(root, written)) ?? at(joinPath(folder, written)) ?? ending.sort((a, b) => a.length - b.length)[0];
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** What a link in `source` to the missing `path` may have meant, written from `folder`. */
  suggest(path: string, folder: string, source: string): string | undefined {
    if (this.#comparisons > MAX_COMPARISONS) return undefined;
    const found = this.#respelled(path) ?? this.#moved(path);
    return found === source ? undefined : found && posix.relative(`/${folder}`, `/${found}`);
  }

  suggestName(target: string, root: string): string | undefined {
    const names = this.#charge(this.#listing.files).flatMap(({ path }) =>
      isUnder(path, root) ? fileNameOf(path).replace(/\.md$/, '') : [],
    );
    return nearest(fileNameOf(target), names);
  }

  /** The same path with its first missing part spelled a little differently. */
  #respelled(path: string): string | undefined {
    const parts = path.split('/');
    const wrong = parts.findIndex((_part, index) => !this.#listing.entries.has(parts.slice(0, index + 1).join('/')));
    const siblings = this.#charge(this.#index.byFolder().get(parts.slice(0, wrong).join('/')) ?? []).map(fileNameOf);
    const part = parts[wrong] ?? '';
    const typos = Math.min(3, Math.max(1, Math.floor(part.replace(/\.\w+$/, '').length / 4)));
    const respelling = siblings.includes(`${part}.md`) ? `${part}.md` : nearest(part, siblings, typos);
    const candidate = respelling && parts.with(wrong, respelling).join('/');
    return candidate && this.#listing.entries.has(candidate) ? candidate : undefined;
  }

  /** A file of that name elsewhere. For a name as common as `index.md`, its folder must match too. */
  #moved(path: string): string | undefined {
    const namesakes = this.#charge(this.#index.byName().get(fold(fileNameOf(path))) ?? []);
    const ending = `/${path.split('/').slice(-2).join('/')}`;
    const likely = namesakes.length === 1 ? namesakes : namesakes.filter((other) => `/${other}`.endsWith(ending));
    // Among copies, the one that more `../` would have reached.
    const above = likely.length > 1 ? likely.filter((other) => path.endsWith(`/${other}`)) : likely;
    return above.length === 1 ? above[0] : undefined;
  }

  #charge<T>(candidates: T[]): T[] {
    this.#comparisons += candidates.length + 20;
    return this.#comparisons > MAX_COMPARISONS ? [] : candidates;
  }
}

function fold(text: string): string {
  return text.normalize('NFC').toLowerCase();
}
