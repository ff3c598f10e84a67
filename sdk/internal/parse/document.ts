import type { KeyPath, Location, ParsedFile } from '../../../spec/index.ts';
import { createLocator } from '../locator.ts';
import type { Outline } from '../outline.ts';
import { once } from '../values.ts';
import { yamlOffsets } from '../yaml.ts';
import { type Anchors, findAnchors } from './anchors.ts';
import { type Frontmatter, readFrontmatter, splitFrontmatter } from './frontmatter.ts';
import { parseMarkdown } from './markdown.ts';

/** Lines that a comment silences, with the rules that it names; none means all. */
export type Silenced = [line: number, ruleIds: string[]][];

export interface Document {
  frontmatter: Frontmatter;
  /** See `ProviderContext`. */
  head: string;
  rawFrontmatter: string;
  hasFrontmatter: boolean;
  body: string;
  /** Where in the file the body starts. */
  bodyLine: number;
  bodyOffset: number;
  outline: Outline;
  anchors: Anchors;
  silenced: Silenced;
  /** Where in the file a value of the frontmatter is, or the nearest thing around it. */
  locateKey(keys: KeyPath): Required<Location>;
  text: string;
}

const HEAD_CHARS = 2_000;

export function parseDocument(text: string): Document {
  const split = splitFrontmatter(text);
  const { raw, rawOffset, body, bodyOffset } = split;
  const locate = createLocator(text.slice(0, bodyOffset));
  const { outline, ids } = parseMarkdown(body);
  return {
    frontmatter: readFrontmatter({ ...split, raw: detached(raw) }, locate(rawOffset).line),
    head: text.slice(0, bodyOffset || HEAD_CHARS),
    rawFrontmatter: raw,
    hasFrontmatter: split.isFenced,
    body,
    bodyLine: locate(bodyOffset).line,
    bodyOffset,
    outline,
    anchors: detached(findAnchors(body, outline, ids)),
    silenced: findSilencedLines(text),
    locateKey: keyLocator(text, raw, rawOffset),
    text,
  };
}

/** V8 keeps a whole text alive for any slice of it, and these values outlive the text by the length of the scan. */
function detached<Value>(value: Value): Value {
  // A bare string would come back as it is.
  return structuredClone({ value }).value;
}

/** For a file that its provider parsed. Keys are looked up in the text as YAML, which JSON also is. */
export function documentFrom(
  { frontmatter: fields, body, markdown, problems = [] }: ParsedFile,
  text: string,
): Document {
  const locate = createLocator(text);
  const bodyOffset = Math.max(0, text.indexOf(body));
  const { outline, ids } = parseMarkdown(markdown ? body : '');
  return {
    frontmatter: {
      fields,
      problems: problems.map(({ message, line = 1, column = 1 }) => ({ type: 'malformed', message, line, column })),
      isWhole: problems.length === 0,
    },
    head: '',
    rawFrontmatter: JSON.stringify(fields),
    hasFrontmatter: false,
    body,
    bodyLine: locate(bodyOffset).line,
    bodyOffset,
    outline,
    anchors: detached(findAnchors(markdown ? body : '', outline, ids)),
    silenced: findSilencedLines(text),
    locateKey: keyLocator(text, text, 0),
    text,
  };
}

/** `source` is the part of `text` that holds the keys. A key that is nowhere is placed at the start of the file. */
export function keyLocator(text: string, source: string, sourceOffset: number): Document['locateKey'] {
  const locate = createLocator(text);
  const offsets = once(() => {
    const parsed = yamlOffsets(source);
    if (parsed.size > 0) return parsed;
    return new Map(source.matchAll(/^([\w.-]+) *[:=]/gm).map((match) => [match[1] ?? '', match.index]));
  });
  return (keys) => {
    for (let length = keys.length; length > 0; length--) {
      const offset = offsets().get(keys.slice(0, length).join('\n'));
      if (offset !== undefined) return locate(sourceOffset + offset);
    }
    return locate(0);
  };
}

const SILENCER = /(?:<!--|#|\/\/)[ \t]*sm-disable-next-line\b([ \t\w,/-]*)/g;

export function findSilencedLines(text: string): Silenced {
  if (!text.includes('sm-disable-next-line')) return [];
  const locate = createLocator(text);
  return [...text.matchAll(SILENCER)].map((match) => {
    const [rules = ''] = (match[1] ?? '').split('--');
    return [locate(match.index).line + 1, rules.split(/[\s,]+/).filter(Boolean)];
  });
}
