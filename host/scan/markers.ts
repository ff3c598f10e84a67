import type { Marker } from '../../sdk/contexts.ts';
import { joinPath, parentOf } from '../text/paths.ts';
import type { Files, Listing } from './ports.ts';

export type Markers = Record<string, Marker>;

/** Returns the nearest of each marker at or above a folder. */
export function markerFinder(names: string[], listing: Listing, files: Files): (folder: string) => Markers {
  const byFolder = new Map<string, Markers>();
  const has = (folder: string, name: string) => {
    const prefix = folder && `${folder}/`;
    if (listing.entries.has(prefix + name)) return true;
    // The listing has no say about folders that were not walked.
    const holder = name.includes('/') ? prefix + parentOf(name) : folder;
    const isListed = listing.folders.has(holder) || (listing.folders.has(folder) && !listing.entries.has(holder));
    return !isListed && files.realPath(prefix + name) !== undefined;
  };
  const find = (folder: string): Markers => {
    let markers = byFolder.get(folder);
    if (markers) return markers;
    markers = folder === '' || folder.endsWith('..') ? {} : find(parentOf(folder));
    for (const name of names) {
      if (has(folder, name))
        markers = { ...markers, [name]: { dir: folder, name: files.markerName(joinPath(folder, name)) } };
    }
    byFolder.set(folder, markers);
    return markers;
  };
  return find;
}
