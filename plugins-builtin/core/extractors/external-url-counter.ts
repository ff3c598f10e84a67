import { defineExtractor } from 'skill-map-host/sdk';

const WEB_ADDRESS = /https?:\/\/[^\s<>"'`()[\]]{1,2000}(?<![.,;:!?*_|\\])/gi;

export default defineExtractor({
  id: 'external-url-counter',
  version: '1.0.0',
  description: 'Finds web addresses outside code. The host counts them and keeps them out of the graph.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'low',
  scope: 'body',
  needs: { text: ['://'] },
  extract(ctx) {
    for (const target of new Set(ctx.prose.match(WEB_ADDRESS))) ctx.emitLink({ target, kind: 'references' });
  },
});
