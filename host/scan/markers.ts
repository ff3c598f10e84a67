import { attempt, once, valueAt } from '../../sdk/internal/values.ts';
import type { Files, Listing } from '../files/listing.ts';
import { sha256 } from '../text/hash.ts';
import { fileNameOf, joinPath, parentOf } from '../text/paths.ts';
import type { FileRecord } from './record.ts';

/** As JSON it is small, and changes with all that a provider is told of it. */
export interface FoundMarker {
  dir: string;
  above?: string | undefined;
  /** Of its text, if it is a JSON file. */
  hash?: string | undefined;
  /** A file that is ignored, or that no provider would be handed, keeps all but its name to itself. */
  isScanned?: boolean;
  content(): { name: string | undefined; json: string | undefined };
}

export type Markers = Record<string, FoundMarker>;

export type MarkerFinder = (folder: string) => Markers;

/** Returns the nearest of each marker at or above a folder. A file that `previous` knows is read only when it is needed. */
export function markerFinder(
  names: string[],
  listing: Listing,
  files: Files,
  previous: Map<string, FileRecord>,
): MarkerFinder {
  const { entries, folders, links = [] } = listing;
  const byFolder = new Map<string, Markers>();
  const scanned = new Set(listing.files.map(({ path }) => path));
  const firstParts = new Set(names.map(firstPartOf));
  const starts = Map.groupBy(
    [...entries, ...links].filter((path) => firstParts.has(fileNameOf(path))),
    parentOf,
  );
  const candidatesIn = (folder: string) => {
    if (!folders.has(folder)) return names;
    const here = starts.get(folder)?.map(fileNameOf);
    return here ? names.filter((name) => here.includes(firstPartOf(name))) : [];
  };
  const has = (folder: string, name: string) => {
    const prefix = folder && `${folder}/`;
    if (entries.has(prefix + name)) return true;
    // The listing has no say about folders that were not walked.
    const holder = name.includes('/') ? prefix + parentOf(name) : folder;
    const isListed = folders.has(holder) || (folders.has(folder) && !entries.has(holder));
    return !isListed && files.realPath(prefix + name) !== undefined;
  };
  const read = (dir: string, path: string, above: string | undefined): FoundMarker => {
    if (!path.endsWith('.json')) return { dir, above, content: () => ({ name: undefined, json: undefined }) };
    const isScanned = scanned.has(path);
    const text = once(() => attempt(() => files.read(path)) ?? '');
    const known = isScanned ? previous.get(path) : undefined;
    const isSame = known?.signature !== undefined && known.signature === attempt(() => files.stamp(path).signature);
    const content = once(() => {
      const value: unknown = attempt(() => JSON.parse(text())) || null;
      const name = valueAt(value, ['name']);
      return {
        name: typeof name === 'string' ? name.slice(0, 200) : undefined,
        json: isScanned ? (attempt(() => JSON.stringify(value)) ?? 'null') : undefined,
      };
    });
    return { dir, above, hash: isSame ? known.contentHash : sha256(text()), isScanned, content };
  };
  const find = (folder: string): Markers => {
    let markers = byFolder.get(folder);
    if (markers) return markers;
    markers = folder === '' || folder.endsWith('..') ? {} : find(parentOf(folder));
    for (const name of candidatesIn(folder))
      if (has(folder, name)) markers = { ...markers, [name]: read(folder, joinPath(folder, name), markers[name]?.dir) };
    byFolder.set(folder, markers);
    return markers;
  };
  return find;
}

function firstPartOf(name: string): string {
  return name.includes('/') ? name.slice(0, name.indexOf('/')) : name;
}
