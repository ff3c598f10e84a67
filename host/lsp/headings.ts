// Where in a text a `#fragment` leads. A scan keeps only whether it leads anywhere.
import Slugger, { slug } from 'github-slugger';
import { hasLooseFragment } from '../../sdk/internal/parse/anchors.ts';
import { parseDocument } from '../../sdk/internal/parse/document.ts';
import type { Source, Span } from './source.ts';

export class Headings {
  readonly all: { text: string; slug: string; span: Span }[];
  readonly #source: Source;

  constructor(source: Source) {
    const { outline, bodyOffset } = parseDocument(source.text);
    const slugger = new Slugger();
    this.#source = source;
    this.all = outline.headings.map(({ text, offset }) => ({
      text,
      slug: slugger.slug(text),
      span: source.lineAround(bodyOffset + offset),
    }));
  }

  /** The line of a heading, of an id, or of `#L12`. */
  find(fragment: string): Span | undefined {
    const wanted = fragment.toLowerCase().replace(/^user-content-/, '');
    const line = /^L(\d+)(C\d+)?(-|$)/.exec(fragment)?.[1];
    const heading = (isIt: (heading: Headings['all'][number]) => boolean) => this.all.find(isIt)?.span;
    if (fragment === '') return undefined;
    return (
      heading((one) => one.slug === wanted) ??
      this.#findId(wanted) ??
      (line ? this.#source.lineAround(this.#source.offsetOf({ line: Number(line) })) : undefined) ??
      heading((one) => one.slug === slug(fragment)) ??
      heading((one) => hasLooseFragment({ headings: [one.text], ids: [] }, fragment))
    );
  }

  #findId(id: string): Span | undefined {
    const ids = this.#source.text.matchAll(/\b(?:id|name)=["']?([^\s"'>]+)|\{#([\w-]+)\}|(\^[a-z0-9-]+)[ \t]*$/gim);
    const found = ids.find(([, inTag, custom, block]) => (inTag ?? custom ?? block)?.toLowerCase() === id);
    return found && this.#source.lineAround(found.index);
  }
}
