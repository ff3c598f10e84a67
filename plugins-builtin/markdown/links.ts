import { defineExtractor, type ExtractorContext } from 'skill-map-host/sdk';
import { isPlaceholder } from '../shared/mentions.ts';
import { below, fileName, isReadme, plainPath } from '../shared/names.ts';
import { isInSample } from '../shared/nested-fences.ts';
import { isHistory, isLoadedByAgents, isToolPaper } from '../shared/readers.ts';
import { isKnownAbsent, isQuoted, isToBeMade, lineBefore } from '../shared/sentences.ts';
import { filesFor, isMadeBySite, isRoute, type Site } from './sites.ts';

/** A scheme, `//host`, `www.host` or the home folder. */
const ELSEWHERE = /^([a-z][a-z0-9+.-]*:|\/\/|www\.|~)/i;
/** It never worked for anyone but its author. */
const ON_ONE_MACHINE = /^\/(Users|home)\/[\w.-]+\/.+\//;
const SYSTEM_PATH = /^\/(mnt|tmp|usr|etc|var|opt)\//;
const TEMPLATE = /^assets\/|template|example|sample|-readme\.md$/i;
/** A whole folder is copied into a project, and its links are written for what is around it there. */
const TREE_OF_TEMPLATES =
  /(^|\/)(?<!(docs?|skills|plugins|packages)\/)([\w-]+-)?templates\/[^/]+\/|(^|\/)assets\/templates\//;
/** Its text becomes an issue or a pull request, and its links start from that page. */
const FORM = /(^|\/)(issue|pull_request|discussion)_template/i;
/** Further on in the line, something is still to be filled in. */
const BLANK = /^[^\n]*(\{[^{}\n]+\}|\[[^\]\n]+\](?![([]))/;
/** A program's output holds the text of another file in one of its strings. A long one shows by its escapes. */
const IN_PASTED_JSON = /^\s*"[\w-]+": "|\\u[\da-f]{4} /;
const TO_BE_REPLACED = /^[A-Z]+(_[A-Z]+)+$/;
const STAND_IN =
  /^(\w+-)*(url|link|href|uri)$|(^|\/)((an)?other|my|your|some)-skill\/|path\/to\/|(^|[/_-])(x{3,}|n{3,})[/._-]/i;

export default defineExtractor({
  id: 'links',
  version: '1.0.0',
  description: 'Finds Markdown links and images that point into the project.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'body',
  extract(ctx) {
    const { site } = ctx.roots;
    const isForm = FORM.test(ctx.node.path);
    for (const { href, offset } of ctx.links) {
      if (ELSEWHERE.test(href) || href.length > 2000 || /^(\s|%20)+$/.test(href)) continue;
      const hash = href.includes('#') ? href.indexOf('#') : href.length;
      const path = decode(href.slice(0, hash).replace(/\?.*/, ''));
      const fragment = hash < href.length ? decode(href.slice(hash + 1)) : undefined;
      const isMeant = !isForm && !isPlaceholder(fragment ?? '') && !isNotation(ctx.body, href, offset);
      // With a line, it is how an agent cited the code as it worked.
      const isSlip = ON_ONE_MACHINE.test(path) && !isToolPaper(ctx.node.path) && !/^L\d/.test(fragment ?? '');
      const common = {
        fragment,
        ifMissing: isMeant && isCheckable(path, site) ? 'report' : 'drop',
        ...(site && { looseFragment: true }),
        ...(!isSlip && isHarmless(ctx, path, offset) && { severity: 'info' as const }),
      } as const;
      const orFiles = site && path ? filesFor(path, ctx.node.path, site) : fromWorkspace(path, ctx);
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

/**
 * An agent that is handed a rule from a tool's hidden folder opens paths from where it works, and not from that folder.
 * Any other file there shows that it is read so by naming the folder itself.
 */
function fromWorkspace(path: string, { node }: ExtractorContext): string[] | undefined {
  const [, workspace, folder = '', rules] = /^((?:.*\/)?)(\.[^/]+\/)(rules\/|steering\/)?/.exec(node.path) ?? [];
  const isFromThere = rules
    ? !path.startsWith('../')
    : path.startsWith(folder) && !isReadme(node.path) && folder !== '.github/';
  return workspace !== undefined && isFromThere ? [plainPath(workspace + path)] : undefined;
}

/** `src="x"` shows some HTML, `Brew[Tea](pot)` and `[Tea](brew(leaf=1))` are calls, and `[0](first)` is an index. */
function isNotation(body: string, href: string, offset: number): boolean {
  if (body[offset] === '<') return /^[a-z]+$/.test(href);
  if (/^\w+\(\w+=/.test(href)) return true;
  // Scripts without spaces put an aside right after a wikilink.
  if (/^\[\[[^\]]+\]\]\(/.test(body.slice(offset, offset + 300)) && !/^#|\.\w{1,5}(#|$)/.test(href)) return true;
  if (/[A-Za-z]/.test(body.charAt(offset - 1)) && /^\w+$/.test(href)) return true;
  return /^[A-Z][A-Z/]*$/.test(href) && /^\[[\d,]+\]/.test(body.slice(offset, offset + 40));
}

function isCheckable(path: string, site: Site | undefined): boolean {
  if (path === '' || ON_ONE_MACHINE.test(path)) return true;
  if (isPlaceholder(path) || STAND_IN.test(path) || TO_BE_REPLACED.test(path)) return false;
  // The documentation tool of a language takes the name of a function or a type.
  if (/\w::\w|^@\w+$/.test(path) || (/^`.+`$/.test(path) && isRoute(path.slice(1, -1)))) return false;
  if (site && isMadeBySite(path)) return false;
  // `/guide/intro` may be served by anything, under any base.
  if (path.startsWith('/'))
    return !isRoute(path) && !SYSTEM_PATH.test(path) && (site !== undefined || path.endsWith('.md'));
  return !site || site.routesAreFiles || !isRoute(path);
}

function isHarmless(ctx: ExtractorContext, path: string, offset: number): boolean {
  const { node, body } = ctx;
  if (isHistory(ctx) || isTemplate(ctx) || isInSample(ctx, offset)) return true;
  if (IN_PASTED_JSON.test(lineBefore(body, offset))) return true;
  if (path === '') return isIdleFragment(body, offset);
  const hasBlank = node.path.includes('templates/') && BLANK.test(body.slice(offset, offset + 200));
  const isInScaffold = node.kind === 'note' && !ctx.roots.site && TREE_OF_TEMPLATES.test(node.path);
  return (
    hasBlank ||
    isInScaffold ||
    mayBeRewritten(path, ctx) ||
    isKnownAbsent(body, offset) ||
    ((isLoadedByAgents(ctx) || node.path.includes('prompts/')) && isQuoted(body, offset)) ||
    (node.kind !== 'note' && isToBeMade(body, offset))
  );
}

/** A permalink that came with a copied heading, or a badge or an emoji that leads nowhere. */
function isIdleFragment(body: string, offset: number): boolean {
  return (
    /^#{1,6} /.test(lineBefore(body, offset)) ||
    /^<a [^<>]*>\s*(<img |\p{Extended_Pictographic}.?<)/u.test(body.slice(offset, offset + 200))
  );
}

/** A route that leaves the pages may come back through the site's base, and a plugin may send a file's link to the repository. */
function mayBeRewritten(path: string, { node, roots: { site } }: ExtractorContext): boolean {
  if (!site || site.pages === '' || (site.routesAreFiles && !isRoute(path))) return false;
  return path.startsWith('../') && !plainPath(`${node.path}/../${path}`).startsWith(`${site.pages}/`);
}

/** Its links are written for the place that it is copied to, or for the page that includes it. */
function isTemplate({ node, roots: { skill, site } }: ExtractorContext): boolean {
  if (site && /(^|\/)_(?!index|posts)/.test(below(node.path, site.pages))) return true;
  if (node.kind !== 'skill' && /[-_.](template|example|sample)\.md$/i.test(node.path)) return true;
  if (skill === undefined) return node.kind === 'note' && /^(templates?|examples?)\.md$/i.test(fileName(node.path));
  return TEMPLATE.test(below(node.path, skill)) || /^(skill-)?template$|-skill-template$/i.test(fileName(skill));
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
