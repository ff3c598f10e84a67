// A habit of links that only a site would resolve shows that there is one, which we cannot model.
import { once } from '../../../../sdk/internal/values.ts';
import { MOST_SLIPS } from '../../../shared/habits.ts';
import { fileName, isReadme, lettersOf, plainPath, stemOf } from '../../../shared/names.ts';
import type { BrokenLink, Scene } from './scene.ts';

const DOCS = /^(.*?\/)??_?(docs?|documentation|website|site|content|wiki)\//i;
/** A path with no ending, or that of a built page. */
const ROUTE = /^([^#]*\/)?(?<page>[$@]?[\w-]+|[\w.-]+(?=\.html?))(\.html?|\/)?(#|$)/;

/** In a folder with such a name, two are enough. */
export function asRoutes({ broken }: Scene): BrokenLink[] {
  const routes = broken.filter((one) => DOCS.test(one.link.source) && wouldWorkOnSite(one));
  return routes.length > 1 ? routes : [];
}

/** Where many pages are called by their routes, the site also makes the ids of headings, and finds files, in its own way. */
export function inUnknownSites({ nodes, broken, material }: Scene): BrokenLink[] {
  const keyOf = (path: string, page = '') => `${treeOf(path)}\n${page.replace(/^\d+-/, '')}`;
  const notes = once(
    () => new Set(nodes.flatMap(({ path, kind }) => (kind === 'note' && !material.has(path) ? path : []))),
  );
  const pages = once(() => new Set(Array.from(notes(), (path) => keyOf(path, stemOf(path)))));
  const isToPage = (one: BrokenLink) => isRoute(one) && pages().has(keyOf(one.link.source, pageOf(one)));
  const inPages = broken.filter(({ link, missing }) => missing !== 'name' && !isReadme(link.source));
  const inSites = [...Map.groupBy(inPages, ({ link }) => treeOf(link.source)).values()]
    .filter((group) => new Set(group.filter(isToPage).map(pageOf)).size > MOST_SLIPS)
    .flat();
  return inSites.filter((one) => notes().has(one.link.source) && mayWorkOnSite(one));
}

function treeOf(path: string): string {
  return DOCS.exec(path)?.[0] ?? path.slice(0, path.indexOf('/') + 1);
}

function pageOf({ written }: BrokenLink): string | undefined {
  return ROUTE.exec(written)?.groups?.page;
}

function isRoute(one: BrokenLink): boolean {
  return one.missing === 'file' && pageOf(one) !== undefined;
}

function mayWorkOnSite(one: BrokenLink): boolean {
  const [path = ''] = one.written.split('#');
  return one.missing === 'heading' || isRoute(one) || one.suggestion?.endsWith(`/${path}`) === true;
}

function wouldWorkOnSite({ link, missing, written, suggestion = '' }: BrokenLink): boolean {
  const [path = '', fragment = ''] = written.split('#');
  if (missing === 'heading') return suggestion !== '' && lettersOf(fragment) === lettersOf(suggestion);
  if (path.startsWith('/') && plainPath(`${link.source}/../${suggestion}`).endsWith(path)) return true;
  const page = fileName(path.replace(/\/$|\.html?$/, ''));
  return missing === 'file' && (fileName(suggestion) === `${page}.md` || /(^|\/)[a-z\d_-]+$/.test(path));
}
