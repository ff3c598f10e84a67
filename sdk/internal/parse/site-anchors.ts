// The ids that a docs site gives a page besides those that GitHub does. Generators differ, and any one's id counts.

export interface SiteAnchors {
  /** The site would add to the page, with a component, an include or the terms of a definition list. */
  isPartial?: true;
  /** Ids and headings that only a site reads so. */
  onSite?: string[];
}

type Page = SiteAnchors & { headings: string[] };

const ADDED_BY_SITE = /^(<[A-Z]\w|<embed |<!-- ?@include|--8<--|\{[%!]|\{\{[<%#]|::: \w+[.-]\w|: \S)/m;
/** As in `{: #pot }`, `{ .wide #pot }` and `{ id="pot" }`. */
const ATTRIBUTE_ID = /\{:? ?(?:\.[\w-]{1,40} ){0,5}(?:#|id=["'])([^\s{}"']{1,200})[^{}\n]{0,200}\}/g;
/** MkDocs needs no space after the hashes. */
const TIGHT_HEADING = /^#{2,6}([^\s#].{0,200})/gm;
/** Some make the slug from the source, with its tags, entities and addresses. */
const HEADING_WITH_MARKUP = /^#{1,6} (?=.{0,200}(?:<\/|&\w{1,8};|\]\())(.{1,200})/gm;
const ADMONITION_OR_TAB = /^(!!!|\?\?\?\+?|===) /m;
const INDENTED_HEADING = /^ {4,16}#{1,6} (.{1,200})/gm;

export function findSiteAnchors(body: string): SiteAnchors {
  if (ADDED_BY_SITE.test(body)) return { isPartial: true };
  const patterns = [ATTRIBUTE_ID, TIGHT_HEADING, HEADING_WITH_MARKUP];
  if (ADMONITION_OR_TAB.test(body)) patterns.push(INDENTED_HEADING);
  const onSite = patterns.flatMap((pattern) => [...body.matchAll(pattern).map(([, text = '']) => text)]);
  return onSite.length > 0 ? { onSite } : {};
}

/** A footnote's, or what stands in for a heading whose slug is empty. */
const MADE_UP = /^(user-content-)?(fn|fnref|fr|footnote)[-:]|^(_\d+|id\d+|heading(-\d+)?)$/;
/** A footnote's mark, and a list of attributes. */
const NOT_IN_SLUG = /\[\^[^\][]*\]|\{[^{}]*\}$/g;

const countsByPage = new WeakMap<Page, Map<string, number>>();

export function mayHaveOnSite(page: Page, fragment: string): boolean {
  if (page.isPartial || MADE_UP.test(fragment)) return true;
  const counts = countsByPage.get(page) ?? countSpellings([...page.headings, ...(page.onSite ?? [])]);
  countsByPage.set(page, counts);
  // The second heading with a slug gets `-1` or `_1`.
  const [, stem = '', repeats = ''] = /^(.+)[-_]([1-9]\d{0,3})$/.exec(fragment) ?? [];
  return counts.has(lettersOf(fragment)) || (counts.get(lettersOf(stem)) ?? 0) > Number(repeats);
}

function countSpellings(headings: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const spelling of headings.flatMap(spellingsOf)) counts.set(spelling, (counts.get(spelling) ?? 0) + 1);
  return counts;
}

/** MkDocs keeps only what is ASCII, and Sphinx also drops the digits at the start. */
function spellingsOf(heading: string): string[] {
  const text = heading.replace(NOT_IN_SLUG, '');
  const ascii = lettersOf(text.normalize('NFKD').replace(/\P{ASCII}/gu, ''));
  return [...new Set([lettersOf(text), ascii, ascii.replace(/^\d+/, '')])].filter(Boolean);
}

/** In capitals, since tools differ on which small sigma ends a word. */
function lettersOf(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .toUpperCase();
}
