// The one parse of a body. markdown-it finds the blocks; its inline rules then run only on text that could hold a link or code.
import MarkdownIt, { type Env, type StateInline, type Token } from 'markdown-it';
import { lineStarts } from '../locator.ts';
import { emptyOutline, type Outline } from '../outline.ts';
import { keepTokensLean } from './lean-tokens.ts';

interface Findings extends Env {
  outline: Outline;
  /** Explicit targets for fragments: `id` and `name` attributes. */
  ids: string[];
  ranges: [start: number, end: number][];
  /** The text being read and its offset in the body. An image's label is parsed again on its own, and must not count. */
  source: string;
  offset: number;
}

const markdown = new MarkdownIt({ html: true, maxNesting: 20 });
keepTokensLean(markdown);
markdown.normalizeLink = (url) => url;
markdown.validateLink = () => true;
markdown.inline.ruler.enableOnly(['text', 'escape', 'backticks', 'link', 'image', 'autolink', 'html_inline']);
markdown.inline.ruler2.enableOnly([]);

/** Tokens have no offsets, so each rule that matters is wrapped to note where it matched. */
function observe(rule: string, onMatch: (found: Findings, tokens: Token[], start: number, end: number) => void): void {
  const original = markdown.inline.ruler.__rules__.find(({ name }) => name === rule)?.fn;
  markdown.inline.ruler.at(rule, (state: StateInline, silent: boolean) => {
    const { pos } = state;
    const tokenCount = state.tokens.length;
    if (!original?.(state, silent)) return false;
    const found = state.env as Findings;
    if (!silent && state.src === found.source)
      onMatch(found, state.tokens.slice(tokenCount), found.offset + pos, found.offset + state.pos);
    return true;
  });
}

function noteLink(type: string, attribute: string) {
  return ({ outline }: Findings, tokens: Token[], offset: number) => {
    const href = tokens.find((token) => token.type === type)?.attrs?.find(([name]) => name === attribute)?.[1];
    if (typeof href === 'string' && href) outline.links.push({ href, image: type === 'image', offset });
  };
}

observe('link', noteLink('link_open', 'href'));
observe('autolink', noteLink('link_open', 'href'));
observe('image', noteLink('image', 'src'));
observe('backticks', (found, tokens, start, end) => {
  const span = tokens.at(-1);
  if (span?.type !== 'code_inline') return;
  found.ranges.push([start, end]);
  found.outline.codeSpans.push({ text: span.content, offset: start + span.markup.length });
});
observe('html_inline', (found, tokens, start, end) => {
  const html = tokens.at(-1)?.content ?? '';
  if (html.startsWith('<!--')) {
    found.ranges.push([start, end]);
    return;
  }
  for (const [, attribute = '', , value = ''] of html.matchAll(/\s(href|src|id|name)=(["'])([^"']+)\2/gi)) {
    if (/^(id|name)$/i.test(attribute)) found.ids.push(value);
    else if (/^<(a|img)\s/i.test(html))
      found.outline.links.push({ href: markdown.utils.unescapeAll(value), image: /^<img/i.test(html), offset: start });
  }
});

export function parseMarkdown(body: string): { outline: Outline; ids: string[] } {
  const found: Findings = { outline: emptyOutline(), ids: [], ranges: [], source: '', offset: 0 };
  const blocks: Token[] = [];
  markdown.block.parse(body, markdown, found, blocks);
  // `[^1]: word` is a footnote, not a link to "word".
  for (const label of Object.keys(found.references ?? {})) if (label.startsWith('^')) delete found.references?.[label];
  const starts = lineStarts(body);
  for (const [index, token] of blocks.entries()) {
    if (!token.map) continue;
    const start = starts[token.map[0]] ?? body.length;
    const end = starts[token.map[1]] ?? body.length;
    if (token.type === 'fence' || token.type === 'code_block') found.ranges.push([start, end]);
    else if (token.type === 'html_block') readHtmlBlock(found, body.slice(start, end), start);
    else if (token.type === 'paragraph_open' || token.type === 'tr_open')
      readInline(found, body.slice(start, end), start);
    else if (token.type === 'heading_open') {
      found.outline.headings.push({
        depth: Number(token.tag[1]),
        text: plainText(blocks[index + 1]?.content ?? ''),
        offset: start,
      });
      readInline(found, body.slice(start, end), start);
    }
  }
  found.outline.hidden = found.ranges.sort((a, b) => a[0] - b[0]).flat();
  found.outline.links.sort((a, b) => a.offset - b.offset);
  return { outline: found.outline, ids: found.ids };
}

function readInline(found: Findings, source: string, offset: number): void {
  const mayHoldSomething = found.references ? /[`<[]/ : /[`<]|\]\(/;
  if (!mayHoldSomething.test(source)) return;
  found.source = source;
  found.offset = offset;
  markdown.inline.parse(source, markdown, found, []);
}

/** Prompts wrap Markdown in tags such as `<instructions>`, and an agent reads the links inside. */
function readHtmlBlock(found: Findings, source: string, offset: number): void {
  if (/^[\s>*+-]*<(pre|script|style|textarea)\b/i.test(source)) {
    found.ranges.push([offset, offset + source.length]);
    return;
  }
  let position = 0;
  for (let start = source.indexOf('<!--'); start >= 0; start = source.indexOf('<!--', position)) {
    readInline(found, source.slice(position, start), offset + position);
    const close = source.indexOf('-->', start + 2);
    position = close < 0 ? source.length : close + 3;
    found.ranges.push([offset + start, offset + position]);
  }
  readInline(found, source.slice(position), offset + position);
}

const headingParser = new MarkdownIt({ html: true, maxNesting: 20 });

function plainText(source: string): string {
  if (!/[`*_[<\\&~]/.test(source)) return source;
  const tokens = headingParser.parseInline(source, {})[0]?.children ?? [];
  return tokens.map((token) => (token.type === 'text' || token.type === 'code_inline' ? token.content : '')).join('');
}
