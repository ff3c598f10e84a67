import { defineExtractor } from 'skill-map-host/sdk';
import { AT_MENTION, emitImport } from '../shared/file-imports.ts';
import { findMentions, isPlaceholder, triggerOf } from '../shared/mentions.ts';
import { IMPORT_HOPS } from './facts.ts';

/** An imported note's own imports look the same on both platforms, and the `claude` plugin has found them already. */
const CHAIN = { name: 'claude', starts: true, hops: IMPORT_HOPS };
const INCLUDE = /@\{([^{}\n]{1,500})\}/g;

export default defineExtractor({
  id: 'imports',
  version: '1.0.0',
  description: 'Finds `@file` imports in GEMINI.md and `@{path}` includes in commands.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  applicableKinds: ['note', 'command'],
  needs: { providers: ['gemini'], text: ['@'] },
  extract(ctx) {
    if (ctx.node.kind === 'note') {
      for (const mention of findMentions(ctx, AT_MENTION)) emitImport(ctx, mention, CHAIN);
      return;
    }
    // An extension's command includes files of whichever project runs it.
    const isOwnProject = /(^|\/)\.gemini\/commands\//.test(ctx.node.path);
    for (const { 0: text, 1: path = '', index } of ctx.body.matchAll(INCLUDE)) {
      const isSure = isOwnProject && !isPlaceholder(path) && !/^[~/]/.test(path);
      const lookup = { by: 'path', ifMissing: isSure ? 'report' : 'drop' } as const;
      if (path.trim())
        ctx.emitLink({
          target: path.trim(),
          kind: 'references',
          trigger: triggerOf(text),
          location: ctx.locate(index),
          lookup,
        });
    }
  },
});
