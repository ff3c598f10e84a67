import { defineExtractor } from 'skill-map-host/sdk';
import { findMentions, triggerOf } from '../shared/mentions.ts';

/** Lower case only: `$HOME` is a variable. */
const IN_PROSE = /\$(?<![\w$\\]\$)[a-z][a-z0-9-]{0,63}(?<!-)(?![\w$-])/g;
const IN_CODE = /^\$[a-z][a-z0-9-]{0,63}$/;
const ASKED_BEFORE = /\b(run|invoke|use)(\s+the)?[\s`*]+$/i;

export default defineExtractor({
  id: 'skill-mention',
  version: '1.0.0',
  description: 'Finds `$skill` invocations.',
  emitsLinkKinds: ['invokes'],
  defaultConfidence: 'medium',
  scope: 'body',
  extract(ctx) {
    for (const { text, offset } of findMentions(ctx, IN_PROSE, IN_CODE)) {
      // `$state` and `$ref` are everywhere, so the words count only in Codex's own files, for a name with a hyphen.
      const isMeant =
        ctx.node.provider === 'codex' &&
        text.includes('-') &&
        ASKED_BEFORE.test(ctx.body.slice(Math.max(0, offset - 20), offset));
      const lookup = { by: 'name', ifMissing: isMeant ? 'report' : 'report-if-similar' } as const;
      ctx.emitLink({ target: text, kind: 'invokes', trigger: triggerOf(text), location: ctx.locate(offset), lookup });
    }
  },
});
