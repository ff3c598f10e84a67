import { attempt, valueAt } from '../../sdk/internal/values.ts';
import { sha256 } from '../text/hash.ts';
import { joinPath, parentOf } from '../text/paths.ts';
import type { Files, Listing } from './ports.ts';

export interface FoundMarker {
  dir: string;
  above?: string | undefined;
  name?: string | undefined;
  /** Of its JSON, which `jsonOf` gives, so that the marker itself stays small. */
  hash?: string;
}

export type Markers = Record<string, FoundMarker>;

export type MarkerFinder = (folder: string) => Markers;

const jsons = new WeakMap<FoundMarker, string>();

export function jsonOf(marker: FoundMarker): string | undefined {
  return jsons.get(marker);
}

/** Returns the nearest of each marker at or above a folder. */
export function markerFinder(names: string[], listing: Listing, files: Files): MarkerFinder {
  const byFolder = new Map<string, Markers>();
  const has = (folder: string, name: string) => {
    const prefix = folder && `${folder}/`;
    if (listing.entries.has(prefix + name)) return true;
    // The listing has no say about folders that were not walked.
    const holder = name.includes('/') ? prefix + parentOf(name) : folder;
    const isListed = listing.folders.has(holder) || (listing.folders.has(folder) && !listing.entries.has(holder));
    return !isListed && files.realPath(prefix + name) !== undefined;
  };
  const scanned = new Set(listing.files.map(({ path }) => path));
  const read = (dir: string, path: string): FoundMarker => {
    const value: unknown = (path.endsWith('.json') && attempt(() => JSON.parse(files.read(path)))) || null;
    const name = valueAt(value, ['name']);
    const marker: FoundMarker = { dir, name: typeof name === 'string' ? name.slice(0, 200) : undefined };
    // A file that is ignored, or that no provider would be handed, keeps its content to itself.
    if (!path.endsWith('.json') || !scanned.has(path)) return marker;
    const json = attempt(() => JSON.stringify(value)) ?? 'null';
    jsons.set(marker, json);
    return Object.assign(marker, { hash: sha256(json) });
  };
  const find = (folder: string): Markers => {
    let markers = byFolder.get(folder);
    if (markers) return markers;
    markers = folder === '' || folder.endsWith('..') ? {} : find(parentOf(folder));
    for (const name of names) {
      if (has(folder, name))
        markers = {
          ...markers,
          [name]: Object.assign(read(folder, joinPath(folder, name)), { above: markers[name]?.dir }),
        };
    }
    byFolder.set(folder, markers);
    return markers;
  };
  return find;
}
