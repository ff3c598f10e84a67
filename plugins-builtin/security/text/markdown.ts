// What a rendered page hides, and what it shows as code. An action is handed no parse, so this is one pass of its own.
import { endOf, lineAfter, lineBefore, type Span } from './spans.ts';

export interface Regions {
  hidden: Span[];
  code: Span[];
}

const ELEMENT = String.raw`<(div|span|p|a|b|i|font|small|section|details|pre)\s(?=[^<>]{0,300}?(?:(?<![\w"'=-])hidden[\s>=]|display: ?none|visibility: ?hidden|(?:font-size|opacity): ?0(?![.\d])))`;
/** The end of a link definition that leads nowhere, which is how Markdown itself writes a comment. */
const DEFINITION = String.raw`\]:[ \t]{0,8}(?:#|<>)\s`;
const MAY_HIDE = new RegExp(`<!--|${DEFINITION}|${ELEMENT}`);
const OPENER = new RegExp(String.raw`\x60+|~{3,}|<!--|^ {0,3}\[[^\][\n]{1,80}${DEFINITION}|${ELEMENT}`, 'gm');
const FENCE_PREFIX = /^[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?$/;
const LONGEST_CODE_SPAN = 1_000;

/** Much cheaper than `regionsOf`, and false for most files. */
export function mayHide(text: string): boolean {
  return MAY_HIDE.test(text);
}

export function regionsOf(text: string): Regions {
  const regions: Regions = { hidden: [], code: [] };
  const lastCloser = memoised((closer) => text.lastIndexOf(closer));
  const opener = new RegExp(OPENER);
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const { 0: token, 1: element, index: start } = match;
    if (text[start - 1] === '\\') continue;
    const isCode = token[0] === '`' || token[0] === '~';
    const end = isCode
      ? endOfCode(text, start, token)
      : endOfHidden(text, start, element ? `</${element}` : token, lastCloser);
    if (end === undefined) continue;
    regions[isCode || isIndentedCode(text, start) ? 'code' : 'hidden'].push({ start, end });
    opener.lastIndex = end;
  }
  return regions;
}

function memoised(compute: (key: string) => number): (key: string) => number {
  const known = new Map<string, number>();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key) ?? -1;
}

function endOfHidden(text: string, start: number, token: string, last: (closer: string) => number): number | undefined {
  if (token[0] !== '<') return endOf(text, '\n', start + token.length - 1);
  const closer = token === '<!--' ? '-->' : token;
  // One that is never closed hides the rest if it starts a line, and is otherwise only being talked about.
  return last(closer) < start && lineBefore(text, start).trim() !== '' ? undefined : endOf(text, closer, start + 2);
}

function endOfCode(text: string, start: number, marks: string): number | undefined {
  const from = start + marks.length;
  if (marks.length >= 3) {
    const prefix = lineBefore(text, start);
    if (FENCE_PREFIX.test(prefix) && !lineAfter(text, from).includes('`')) return endOfFence(text, from, marks, prefix);
  }
  if (marks[0] === '~') return undefined;
  const rest = text.slice(from, from + LONGEST_CODE_SPAN);
  // A span ends with its paragraph, and a comment at the start of a line ends that.
  for (const { 0: token, index } of rest.matchAll(/`+|\n[ \t]*(?:\n|<!--)/g)) {
    if (token === marks) return from + index + marks.length;
    if (token[0] === '\n') break;
  }
  return undefined;
}

function endOfFence(text: string, from: number, marks: string, prefix: string): number {
  // A fence in a list or a quotation ends with it.
  const isNested = prefix.length > 3 || prefix.trim() !== '';
  for (let start = endOf(text, '\n', from); start < text.length; ) {
    const end = endOf(text, '\n', start);
    const line = text.slice(start, end);
    const closer = line.includes(marks) && /^([ \t>]*)(`+|~+)\s*$/.exec(line);
    if (closer && (closer[1]?.length ?? 0) <= prefix.length + 3) return end;
    if (isNested && /^[^\s>]/.test(line)) return start;
    start = end;
  }
  return text.length;
}

/** Four spaces after a blank line, under a paragraph that is no item of a list. */
function isIndentedCode(text: string, start: number): boolean {
  if (!/^( {4,}|\t+)$/.test(lineBefore(text, start))) return false;
  const above = text.slice(Math.max(0, start - 400), start).split('\n');
  return above.at(-2) === '' && /^(?![-*+\s<]|\d+[.)])./.test(above.at(-3) ?? '');
}
