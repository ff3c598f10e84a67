import { defineRule, type Link } from 'skill-map-host/sdk';

export default defineRule({
  id: 'link-conflict',
  version: '1.0.0',
  description: 'Two extractors read the same text as different kinds of link.',
  defaultSeverity: 'warn',
  explanations: {
    'link-conflict': {
      help: 'The graph then has two edges for one piece of text. This is a matter between plugins: disable one of the two extractors, or have them agree on the kind.',
      wrong: { 'notes/a.md': 'One extractor reads [[b]] as `references`, and another as `invokes`.\n' },
    },
  },
  consumes: 'links',
  evaluate({ links }) {
    const pairs = Map.groupBy(links.entries(), ([, { source, target }]) => `${source}\n${target}`);
    return [...pairs.values()].flatMap((pair) => {
      const conflict = pair.length > 1 ? findConflict(pair) : undefined;
      if (!conflict) return [];
      const [[firstIndex, first], [secondIndex, second]] = conflict;
      const reading = ({ sources, kind }: Link) => `${sources.join(', ')} says \`${kind}\``;
      return {
        nodeIds: [first.source, first.target],
        linkIndices: [firstIndex, secondIndex],
        message: `extractors disagree about the link to ${first.target}: ${reading(first)}, ${reading(second)}`,
        data: { target: first.target },
      };
    });
  },
});

type Entry = [index: number, link: Link];

/** A file may well link to a skill in one place and invoke it in another. A link with no place could be anywhere. */
function findConflict(pair: Entry[]): [Entry, Entry] | undefined {
  const byPlace = Map.groupBy(pair, ([, { location }]) => (location ? `${location.line}:${location.column}` : ''));
  const unplaced = byPlace.get('') ?? [];
  for (const here of byPlace.values()) {
    const readings = here === unplaced ? here : [...here, ...unplaced];
    for (const a of readings) {
      const b = readings.find(([, link]) => link.kind !== a[1].kind && link.sources.join() !== a[1].sources.join());
      if (b) return [a, b];
    }
  }
  return undefined;
}
