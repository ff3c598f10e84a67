import { defineExtractor } from 'skill-map-host/sdk';

/** `[[Note]]`, `[[Note#Heading]]` and `[[Note|label]]`. A space after the brackets is a shell test, not a link. */
const WIKILINK = /(?<!\\)\[\[(?!\s)([^[\]\n]{1,300})\]\]/g;

export default defineExtractor({
  id: 'wikilinks',
  version: '1.0.0',
  description: 'Links `[[Note]]` to the file of that name, wherever it is in the project.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  extract(ctx) {
    // In a vault, the built-in obsidian plugin finds them.
    if (ctx.inSearchRoot) return;
    for (const match of ctx.prose.matchAll(WIKILINK)) {
      const [raw, inside = ''] = match;
      const [destination = ''] = inside.split(/\\?\|/);
      const [note, fragment] = destination.split('#').map((part) => part.trim());
      if (!note) continue;
      const location = ctx.locate(match.index);
      ctx.emitLink({ target: note, kind: 'references', raw, location, lookup: { by: 'search', fragment } });
    }
  },
});
