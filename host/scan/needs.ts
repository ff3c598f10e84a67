// An extension says which files it has any use for, so that a platform which a project does not use costs nothing.
import type { Needs } from '../../spec/index.ts';
import type { ListedFile } from '../files/listing.ts';
import { globMatcher } from '../text/glob.ts';
import type { Markers } from './markers.ts';
import { usualPath } from './moved-folder.ts';

interface Needy {
  metadata: { needs?: Needs; markers?: string[] };
}

export interface Candidate {
  path: string;
  markers: Markers;
  text: string;
  /** These two are known once the file is a node. */
  provider?: string;
  inSearchRoot?: boolean;
}

const matchers = new WeakMap<string[], (path: string) => boolean>();

function matches(globs: string[] | undefined, path: string): boolean {
  return globs !== undefined && matchers.getOrInsertComputed(globs, globMatcher)(path);
}

export function isNeeded({ metadata: { needs = {} } }: Needy, file: Candidate): boolean {
  const { places, markers, providers, searchRoot, text } = needs;
  const isThere =
    !(places || markers || providers || searchRoot) ||
    markers?.some((name) => Object.hasOwn(file.markers, name)) ||
    providers?.includes(file.provider ?? '') ||
    (searchRoot && file.inSearchRoot) ||
    matches(places, file.path);
  return isThere && (text?.some((piece) => file.text.includes(piece)) ?? true);
}

export function isNeededInProject({ metadata: { needs } }: Needy, files: ListedFile[]): boolean {
  const inProject = needs?.inProject;
  return (
    !inProject ||
    files.some(({ path, aliases, moved }) =>
      [path, ...aliases].some((one) => matches(inProject, usualPath(one, moved))),
    )
  );
}

export function markersOf(extensions: Needy[]): string[] {
  const names = extensions.flatMap(({ metadata }) => [...(metadata.markers ?? []), ...(metadata.needs?.markers ?? [])]);
  return [...new Set(names)];
}
