// Most paths in a text are of some other project. Kept as links, they would be half of what a scan stores and resolves.
import type { Extraction, FoundLink } from './record.ts';
import type { Places } from './resolve/places.ts';

/** Of the guesses that surely lead nowhere, keeps just enough to tell when one might. */
export function setGuessesAside(extraction: Extraction, places: Places): void {
  const isNowhere = ({ target, lookup }: FoundLink) =>
    lookup?.from !== undefined &&
    lookup.by === 'path' &&
    lookup.ifMissing === 'drop' &&
    !(lookup.orFiles || lookup.orUnder !== undefined || lookup.chain) &&
    places.isSurelyNowhere(target, lookup.from);
  const { nowhere, kept } = Object.groupBy(extraction.links ?? [], (link) => (isNowhere(link) ? 'nowhere' : 'kept'));
  if (!nowhere) return;
  extraction.links = kept;
  extraction.absent = {
    targets: [...new Set(nowhere.map(({ target }) => target))],
    starts: [...new Set(nowhere.flatMap(({ lookup }) => lookup?.from ?? []))],
  };
}

/** If not, the file must be read again. */
export function areStillAbsent({ absent }: Extraction, places: Places): boolean {
  return !absent || places.areSurelyNowhere(absent.targets, absent.starts);
}
