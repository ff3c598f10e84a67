import { defineExtractor } from 'skill-map-host/sdk';
import { isPlaceholder } from '../shared/mentions.ts';

/** A scheme, `//host`, `www.host` or the home folder. */
const ELSEWHERE = /^([a-z][a-z0-9+.-]*:|\/\/|www\.|~)/i;

export default defineExtractor({
  id: 'links',
  version: '1.0.0',
  description: 'Finds Markdown links and images that point into the project.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  extract(ctx) {
    for (const { href, offset } of ctx.links) {
      if (ELSEWHERE.test(href) || href.length > 2000) continue;
      const hash = href.includes('#') ? href.indexOf('#') : href.length;
      const path = decode(href.slice(0, hash).replace(/\?.*/, ''));
      const fragment = hash < href.length ? decode(href.slice(hash + 1)) : undefined;
      // `/guide/intro` is a route of some site, which we cannot check.
      const isRoute = path.startsWith('/') && !/\.\w+$/.test(path);
      const ifMissing = isRoute || isPlaceholder(path) || isPlaceholder(fragment ?? '') ? 'drop' : 'report';
      ctx.emitLink({
        target: path || ctx.node.path,
        kind: 'references',
        location: ctx.locate(offset),
        raw: href,
        lookup: path ? { by: 'path', fragment, ifMissing } : { fragment, ifMissing },
      });
    }
  },
});

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
