import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { asPage, asUnread } from '../shared/problems.ts';
import { SITE_MARKERS, siteOf } from './sites.ts';

export default defineProvider({
  id: 'markdown',
  version: '1.0.0',
  description: 'Takes any Markdown file that no other provider wants as a note, and knows the pages of a docs site.',
  explorationDir: '.',
  markers: SITE_MARKERS,
  kinds: declareKinds('note'),
  classify(path, _frontmatter, ctx) {
    const site = siteOf(path, ctx.markers);
    if (site) return { kind: 'note', fallback: 0, roots: { site }, ...asPage(ctx) };
    return { kind: 'note', fallback: 0, ...asUnread(ctx) };
  },
});
