// An `@path` in an ordinary note is just text. It is an import once an instruction file imports that note.
import type { FoundLink } from '../record.ts';
import type { Surroundings } from './surroundings.ts';
import { resolveTarget } from './target.ts';

/** Returns whether a link of a file counts. */
export function followChains(links: IteratorObject<FoundLink[]>, around: Surroundings): (link: FoundLink) => boolean {
  const chained = links.flatMap((ofFile) => ofFile.filter(({ lookup }) => lookup?.chain)).toArray();
  const continuing = Map.groupBy(
    chained.filter(({ lookup }) => !lookup?.chain?.starts),
    ({ source, lookup }) => `${lookup?.chain?.name}\n${source}`,
  );
  const reached = new Set<FoundLink>();
  let front = chained.filter(({ lookup }) => lookup?.chain?.starts);
  for (let hop = 1; front.length > 0; hop++) {
    front = front.flatMap((link) => {
      reached.add(link);
      const source = around.nodes.get(link.source);
      const { name, hops = 0 } = link.lookup?.chain ?? {};
      const key = `${name}\n${source && resolveTarget(link, source, around)?.target}`;
      const next = hop < hops ? (continuing.get(key) ?? []) : [];
      if (next.length > 0) continuing.delete(key);
      return next;
    });
  }
  return (link) => !link.lookup?.chain || reached.has(link);
}
