import Slugger, { slug } from 'github-slugger';
import type { Outline } from '../outline.ts';
import { findSiteAnchors, type SiteAnchors } from './site-anchors.ts';

/** What a `#fragment` can point at. Slugs are made only for files that some link needs them of. */
export interface Anchors extends SiteAnchors {
  headings: string[];
  ids: string[];
}

/** GitHub gives it a slug as it does any other. */
const HTML_HEADING = /<h([1-6])\b[^<>]{0,200}>((?:(?!<h\d).){1,300}?)<\/h\1>/gs;

export function findAnchors(body: string, outline: Outline, htmlIds: string[]): Anchors {
  const headings = outline.headings.map(({ text }) => text);
  const customIds = headings.flatMap((text) =>
    text.endsWith('}') ? (/\{:? ?#([^\s{}]{1,200})[^{}]{0,200}\}$/.exec(text)?.[1] ?? []) : [],
  );
  const blockIds = body.includes('^') ? (body.match(/(?<=^|\s)\^[A-Za-z0-9-]+(?=[ \t]*$)/gm) ?? []) : [];
  const mystLabels = body.includes(')=\n') ? (body.match(/(?<=^\()[\w:.-]+(?=\)=$)/gm) ?? []) : [];
  const htmlHeadings = body.matchAll(HTML_HEADING).map(([, , text = '']) => slug(text.replace(/<[^<>]*>/g, '').trim()));
  return {
    headings,
    ids: [...htmlIds, ...htmlHeadings, ...customIds, ...blockIds, ...mystLabels],
    ...findSiteAnchors(body),
  };
}

const fragmentsByAnchors = new WeakMap<Anchors, Set<string>>();

/** By GitHub's rules, numbers for repeated headings included. */
export function fragmentsOf(anchors: Anchors): Set<string> {
  let fragments = fragmentsByAnchors.get(anchors);
  if (!fragments) {
    const slugger = new Slugger();
    fragments = new Set([
      ...anchors.headings.map((text) => slugger.slug(text)),
      ...anchors.ids.map((id) => id.toLowerCase()),
    ]);
    fragmentsByAnchors.set(anchors, fragments);
  }
  return fragments;
}

/** A heading answers to its text as well as its slug. GitHub's page has some ids of its own, and one for each line. */
export function hasFragment(anchors: Anchors, fragment: string): boolean {
  if (/^(top|readme|repo-content-pjax-container|L\d+(C\d+)?(-L?\d+(C\d+)?)?)?$/.test(fragment)) return true;
  const fragments = fragmentsOf(anchors);
  return (
    fragments.has(fragment.toLowerCase().replace(/^user-content-/, '')) ||
    (!fragment.startsWith('^') && fragments.has(slug(fragment)))
  );
}

const lettersByAnchors = new WeakMap<Anchors, Set<string>>();

/** The label of a link that the site resolves, and an emoji's name. */
const GONE_FROM_SITES_HEADING = /(?<=\])\[[^\][]*\]|:[\w+-]+:/g;

/** Tools differ on what a slug makes of punctuation, accents and their own markup, and agree on the rest. */
export function hasLooseFragment(anchors: Anchors, fragment: string): boolean {
  const lettersOf = (text: string) =>
    text
      .toLowerCase()
      .normalize('NFKD')
      .replace(/[^\p{L}\p{N}^]/gu, '');
  const shown = () => anchors.headings.map((text) => text.replace(GONE_FROM_SITES_HEADING, ''));
  const known = lettersByAnchors.get(anchors) ?? new Set([...fragmentsOf(anchors), ...shown()].map(lettersOf));
  lettersByAnchors.set(anchors, known);
  return known.has(lettersOf(fragment));
}
