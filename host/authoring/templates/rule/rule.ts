import { defineRule } from 'skill-map-host/sdk';

export default defineRule({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  defaultSeverity: 'warn',
  // `ctx.prose` is the body without its code and comments, and `ctx.text` is the whole file.
  // A rule about several files at once has `evaluate` in place of `checkFile`.
  checkFile(ctx) {
    for (const match of ctx.prose.matchAll(/\bTODO\b/g)) {
      ctx.report({ message: 'A TODO was left here', ...ctx.locate(match.index) });
    }
  },
});
