import { defineExtractor } from 'skill-map-host/sdk';

export default defineExtractor({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  extract(ctx) {
    // `prose` is the body with code and comments blanked out.
    for (const match of ctx.prose.matchAll(/\bsee: *([\w./-]+\.md)/g)) {
      const [raw, target = ''] = match;
      ctx.emitLink({ target, kind: 'references', raw, location: ctx.locate(match.index), lookup: { by: 'path' } });
    }
  },
});
