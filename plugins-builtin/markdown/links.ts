import { defineExtractor } from 'skill-map-host/sdk';
import { isHistory, isPlaceholder } from '../shared/mentions.ts';
import { below } from '../shared/names.ts';
import { filesFor, isRoute, type Site } from './sites.ts';

/** A scheme, `//host`, `www.host` or the home folder. */
const ELSEWHERE = /^([a-z][a-z0-9+.-]*:|\/\/|www\.|~)/i;
/** It never worked for anyone but its author. */
const ON_ONE_MACHINE = /^\/(Users|home)\/[\w.-]+\/.+\//;
const SYSTEM_PATH = /^\/(mnt|tmp|usr|etc|var|opt)\//;
const TEMPLATE = /^assets\/|template|example/i;
const STAND_IN = /^(\w+-)*(url|link|href|uri)$/i;

export default defineExtractor({
  id: 'links',
  version: '1.0.0',
  description: 'Finds Markdown links and images that point into the project.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  extract(ctx) {
    // The links of a skill's template are written for the place that it is copied to.
    const { skill, site } = ctx.roots;
    const isTemplate = skill !== undefined && TEMPLATE.test(below(ctx.node.path, skill));
    for (const { href, offset } of ctx.links) {
      if (ELSEWHERE.test(href) || href.length > 2000) continue;
      const hash = href.includes('#') ? href.indexOf('#') : href.length;
      const path = decode(href.slice(0, hash).replace(/\?.*/, ''));
      const fragment = hash < href.length ? decode(href.slice(hash + 1)) : undefined;
      const isHarmless = isHistory(ctx.node) || (path === '' ? isInHeading(ctx.body, offset) : isTemplate);
      const common = {
        fragment,
        ifMissing: isCheckable(path, site) && !isPlaceholder(fragment ?? '') ? 'report' : 'drop',
        ...(site && { looseFragment: true }),
        ...(isHarmless && !ON_ONE_MACHINE.test(path) && { severity: 'info' as const }),
      } as const;
      const orFiles = site && filesFor(path, ctx.node.path, site);
      ctx.emitLink({
        target: path || ctx.node.path,
        kind: 'references',
        location: ctx.locate(offset),
        raw: href,
        lookup: path ? { ...common, by: 'path', orFiles } : common,
      });
    }
  },
});

function isCheckable(path: string, site: Site | undefined): boolean {
  if (path === '' || ON_ONE_MACHINE.test(path)) return true;
  if (isPlaceholder(path) || STAND_IN.test(path)) return false;
  // `/guide/intro` may be served by anything, under any base.
  if (path.startsWith('/'))
    return !isRoute(path) && !SYSTEM_PATH.test(path) && (site !== undefined || path.endsWith('.md'));
  return !site || site.routesAreFiles || !isRoute(path);
}

/** Such a permalink came with text that was copied from a site. */
function isInHeading(body: string, offset: number): boolean {
  return /(^|\n)#{1,6} [^\n]*$/.test(body.slice(Math.max(0, offset - 200), offset));
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
