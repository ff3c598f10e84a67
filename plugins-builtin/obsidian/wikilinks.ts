import { defineExtractor, type EmittedLink } from 'skill-map-host/sdk';

const WIKILINK = /(?<!\\)\[\[([^[\]\n]{1,1000})\]\]/g;
/** Obsidian's own comments. */
const COMMENT = /%%[\s\S]*?(?:%%|$)/g;

export default defineExtractor({
  id: 'wikilinks',
  version: '1.0.0',
  description: 'Finds `[[wikilinks]]` and embeds in a vault, in the text and in properties.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  needs: { searchRoot: true, text: ['[['] },
  extract(ctx) {
    const emit = (match: RegExpExecArray, place: Partial<EmittedLink>) => {
      // In a table the pipe is written `\|`.
      const [destination = ''] = (match[1] ?? '').split(/\\?\|/);
      const [note = '', ...headings] = destination.split('#').map((part) => part.trim());
      const fragment = headings.at(-1);
      const ifMissing = /\{\{|<%/.test(destination) ? 'drop' : 'report';
      // Obsidian writes a space for the punctuation in a heading.
      const lookup = { ...(note && { by: 'search' as const }), fragment, looseFragment: true, ifMissing } as const;
      ctx.emitLink({ ...place, target: note || ctx.node.path, kind: 'references', raw: match[0], lookup });
    };
    if (ctx.body.includes('[[')) {
      const prose = ctx.prose.replace(COMMENT, (comment) => ' '.repeat(comment.length));
      for (const match of prose.matchAll(WIKILINK)) emit(match, { location: ctx.locate(match.index) });
    }
    for (const [key, value] of Object.entries(ctx.frontmatter)) {
      for (const [index, item] of [value].flat().entries()) {
        for (const match of typeof item === 'string' ? item.matchAll(WIKILINK) : [])
          emit(match, { frontmatterKey: [key, index] });
      }
    }
  },
});
