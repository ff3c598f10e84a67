// A docs site gives its pages addresses of its own, and links in them are written for those.
import type { Claim, ProviderContext } from 'skill-map-host/sdk';
import { isLocale } from '../shared/locales.ts';
import { below, fileName, plainPath } from '../shared/names.ts';

export type Site = NonNullable<NonNullable<Claim['roots']>['site']>;

interface Generator {
  markers: string[];
  /** The folders that hold pages, from that of the marker. */
  pages: string[];
  assets: string;
  /** No slug, permalink or component can make a page, so a route without a file is broken. */
  routesAreFiles?: boolean;
}

const config = (name: string, endings: string) => endings.split(' ').map((ending) => `${name}.${ending}`);

const GENERATORS: Generator[] = [
  { markers: ['.vitepress'], pages: [''], assets: 'public', routesAreFiles: true },
  {
    markers: [...config('mkdocs', 'yml yaml'), 'zensical.toml'],
    pages: ['docs'],
    assets: 'docs',
    routesAreFiles: true,
  },
  {
    markers: config('astro.config', 'mjs js ts'),
    pages: ['src/content/docs', 'src/content', 'src/pages'],
    assets: 'public',
  },
  {
    markers: config('docusaurus.config', 'js mjs ts'),
    pages: ['docs', 'blog', 'src/pages', 'versioned_docs', 'i18n'],
    assets: 'static',
  },
  // Hugo and Zola.
  { markers: [...config('hugo', 'toml yaml'), 'config.toml', 'zola.toml'], pages: ['content'], assets: 'static' },
  // Nextra, Fumadocs and Nuxt Content.
  {
    markers: [...config('next.config', 'js mjs ts'), 'nuxt.config.ts'],
    pages: ['content/docs', 'content', 'src/content', 'pages'],
    assets: 'public',
  },
  { markers: ['book.toml'], pages: ['src'], assets: 'src', routesAreFiles: true },
  { markers: ['.vuepress'], pages: [''], assets: '.vuepress/public' },
  { markers: config('rspress.config', 'mjs js ts'), pages: ['docs'], assets: 'docs/public' },
  { markers: ['.dumirc.ts'], pages: ['docs'], assets: 'public' },
  { markers: ['.eleventy.js', ...config('eleventy.config', 'js mjs')], pages: ['src', 'content'], assets: 'public' },
  // Jekyll, Mintlify, docsify, Sphinx and Quarto.
  {
    markers: ['_config.yml', 'docs.json', '_sidebar.md', 'conf.py', '_quarto.yml'],
    pages: [''],
    assets: '',
  },
];

export const SITE_MARKERS = GENERATORS.flatMap(({ markers }) => markers);

export function siteOf(path: string, found: ProviderContext['markers']): Site | undefined {
  for (const { markers, pages, assets, routesAreFiles = false } of GENERATORS) {
    const dir = markers.map((marker) => found[marker]?.dir).find((other) => other !== undefined);
    if (dir === undefined) continue;
    const folder = pages.find((other) => other === '' || below(path, dir).startsWith(`${other}/`));
    // No generator makes pages from a hidden folder.
    if (folder !== undefined && !/(^|\/)\.[^/]+\//.test(below(path, dir)))
      return { pages: plainPath(`${dir}/${folder}`), assets: plainPath(`${dir}/${assets}`), routesAreFiles };
  }
  return undefined;
}

/** A site's plugins write such files, as `/llms.txt` or `/feed.xml`. */
const WRITTEN_BY_BUILD = /^\/.+\.(txt|xml|json)$/;

/** A page's address, or a name that the site looks up, as Sphinx does `kettle.Pot.temperature`. */
export function isRoute(path: string): boolean {
  return /\.html?$/.test(path) || WRITTEN_BY_BUILD.test(path) || !/\.([a-z][a-z\d]{0,4}|[A-Z][A-Z\d]{0,4})$/.test(path);
}

/** Files of the generator's own, wherever the link starts. */
export function isMadeBySite(path: string): boolean {
  return /(^|\/)((sitemap|index|feed|rss|atom)\.xml|(404|print)\.html)$/.test(path);
}

const PAGE_ENDINGS = ['.md', '.mdx', '/index.md', '/index.mdx', '/_index.md', '/README.md'];

/** The files that the site could serve for a link on the page at `source`, from the project's root. */
export function filesFor(link: string, source: string, { pages, assets, routesAreFiles }: Site): string[] {
  // Zola's name for the folder of the pages, and that of Docusaurus for the site's.
  if (link.startsWith('@/')) return [plainPath(pages + link.slice(1))];
  if (link.startsWith('@site/')) return [plainPath(`${assets}/../${below(link, '@site')}`)];
  const endings = endingsFor(link);
  // mdBook serves a README as the index, and rewrites a link without looking for its file.
  const mayMeanReadme = fileName(link) === 'index.md' && fileName(pages) === 'src';
  const asPage = (place: string) => {
    const stem = plainPath(place).replace(/(\/index)?\.html?$/, '');
    return [...endings.map((ending) => stem + ending), place, ...(mayMeanReadme ? [`${place}/../README.md`] : [])];
  };
  if (!link.startsWith('/')) {
    const beside = [source, ...originalsOf(source, pages)].map((page) => `${page}/../${link}`);
    // A page may be served as a folder.
    const places = [...beside, `${source.replace(/\.md$/, '')}/${link}`].map(plainPath);
    // The assets are served from the same root as the pages.
    const asAssets = isRoute(link) ? [] : places.map((place) => `${assets}/${below(place, pages)}`);
    const fromTop = !routesAreFiles && mayStartAtTop(link, pages) ? [`${pages}/${link}`] : [];
    return [...places.flatMap(asPage), ...asAssets, ...fromTop].map(plainPath);
  }
  // The configuration is code. It may put the pages one folder further down, and serve them under a first segment.
  const inner = `${pages}/${below(source, pages).split('/')[0]}`;
  return [link, link.replace(/^\/[^/]+(?=\/)/, '')]
    .flatMap((rest) => [...asPage(pages + rest), assets + rest, ...asPage(inner + rest), `${inner}/public${rest}`])
    .map(plainPath);
}

/** What looks like the name of a file may be a page's, as `node.js` is. */
function endingsFor(link: string): string[] {
  if (isRoute(link)) return PAGE_ENDINGS;
  return /\.mdx?$/.test(link) ? [] : ['.md', '.mdx'];
}

/** Docusaurus also looks for a file from the top of its pages, unless the link starts with a dot. */
function mayStartAtTop(link: string, pages: string): boolean {
  return /^[^.].*\.mdx?$/.test(link) && (link.includes('/') || fileName(pages) === 'docs');
}

/** Where a translation lacks a page or a picture, the site serves that of its first language. */
function originalsOf(page: string, pages: string): string[] {
  const [, folder = '', inLocale = ''] = /^([^/]+)\/(.+)/.exec(below(page, pages)) ?? [];
  if (!isLocale(folder)) return [];
  const [, inDocusaurus] = /^docusaurus-plugin-content-docs\/current\/(.+)/.exec(inLocale) ?? [];
  return inDocusaurus ? [`${pages}/../docs/${inDocusaurus}`] : [`${pages}/${inLocale}`, `${pages}/en/${inLocale}`];
}
