import { defineExtractor } from 'skill-map-host/sdk';
import { byName, findMentions, isReliedOn } from '../shared/mentions.ts';
import { PLACES, PLUGIN } from './facts.ts';
import { IN_CODE, IN_PROSE, skillLink } from './mentions.ts';

export default defineExtractor({
  id: 'skill-mention',
  version: '1.0.0',
  description: 'Finds `$skill` and `$plugin:skill` invocations.',
  emitsLinkKinds: ['invokes'],
  defaultConfidence: 'medium',
  scope: 'body',
  needs: { inProject: [...PLACES, `**/${PLUGIN}`], text: ['$'] },
  extract(ctx) {
    for (const { text, offset } of findMentions(ctx, IN_PROSE, IN_CODE)) {
      const link = skillLink(text, ctx.body, offset, ctx.node.provider === 'codex');
      const ifMissing = isReliedOn(ctx, text, offset) ? link.lookup.ifMissing : 'drop';
      ctx.emitLink({ ...link, location: ctx.locate(offset), lookup: byName(ctx, ifMissing) });
    }
  },
});
