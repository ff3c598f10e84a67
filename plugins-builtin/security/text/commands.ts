// The commands that a platform runs by itself: those of hooks and MCP servers, and those that fill in a prompt.
import type { Source } from '../source.ts';
import { endOf, lineBefore, type Span } from './spans.ts';

export interface Command extends Span {
  /** With its quotes and escapes undone, and its arguments joined. */
  line: string;
}

const NAME = String.raw`(?:command|args|bash|powershell|\w{1,20}Helper)`;
const KEY = new RegExp(String.raw`(?<=^|[{,.-])[ \t]{0,80}["']?${NAME}["']?[ \t]*[:=][ \t]*`, 'gm');
const JSON_KEY = new RegExp(String.raw`(?<!\\)"${NAME}"\s*:\s*`, 'g');
const QUOTED = /"""[\s\S]*?(?:"""|$)|'''[\s\S]*?(?:'''|$)|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|'[^']*'?/y;
const PART = new RegExp(`${QUOTED.source}|[^\\s,"'\\]]+|\\]`, 'g');

export function commandsIn(source: Source): Command[] {
  const { text, form, kind, path } = source;
  if (form === 'settings') return path.endsWith('.json') ? declaredInJson(text) : declaredIn(text, text, KEY);
  if (kind === 'note') return [];
  const frontmatter = text.startsWith('---') ? text.slice(0, text.indexOf('\n---') + 1) : '';
  const prompted = inPrompt(source).filter(({ start }) => start >= frontmatter.length);
  return [...declaredIn(frontmatter, frontmatter, KEY), ...prompted];
}

function declaredInJson(text: string): Command[] {
  // An escape can spell a key too. Padding keeps the offsets.
  const keys = text.replace(/"(?:\w|\\u00[4-7][\da-f]){1,30}"/gi, (word) => `"${unquoted(word)}"`.padEnd(word.length));
  return declaredIn(text, keys, JSON_KEY);
}

/** JSON, TOML and YAML agree enough on strings and lists. `keys` is `text` with its keys in plain. */
function declaredIn(text: string, keys: string, pattern: RegExp): Command[] {
  const commands: Command[] = [];
  const key = new RegExp(pattern);
  for (let match = key.exec(keys); match; match = key.exec(keys)) {
    if (pattern === JSON_KEY && !/["[]/.test(text.charAt(key.lastIndex))) continue;
    const command = valueAt(text, key.lastIndex, lineBefore(text, match.index).length + match[0].search(/\S/));
    commands.push(command);
    key.lastIndex = command.end;
  }
  return commands;
}

function valueAt(text: string, start: number, indent: number): Command {
  const first = start + Math.max(0, text.slice(start, start + 200).search(/\S/));
  if (text[first] === '[' && !/^\[\[? -/.test(text.slice(first, first + 4))) {
    const parts: string[] = [];
    PART.lastIndex = first + 1;
    let part = PART.exec(text);
    for (; part && part[0] !== ']'; part = PART.exec(text)) parts.push(unquoted(part[0]));
    return { start, end: part?.index ?? text.length, line: parts.join(' ') };
  }
  QUOTED.lastIndex = first;
  const [quoted] = QUOTED.exec(text) ?? [];
  if (quoted) return { start, end: first + quoted.length, line: unquoted(quoted) };
  let end = endOf(text, '\n', start);
  const [deeper, item] = [' '.repeat(indent + 1), `${' '.repeat(indent)}- `];
  while ([deeper, item, '\n'].some((lead) => text.startsWith(lead, end))) end = endOf(text, '\n', end);
  const lines = text
    .slice(start, end)
    .replace(/^[|>][+-]?\n/, '')
    .split('\n');
  const isList = /^\s*- /.test(lines[1] ?? '');
  const items = () => lines.map((line) => unquoted(line.trim().replace(/^- +/, '')));
  return { start, end, line: isList ? items().join(' ') : lines.join(text[start] === '|' ? '\n' : ' ') };
}

function unquoted(text: string): string {
  if (text[0] !== '"') return text.replace(/^'{1,3}|'{1,3}$/g, '');
  return text
    .replace(/^"{1,3}|"{1,3}$/g, '')
    .replace(/\\(?:u([\da-f]{4})|([\s\S]))/gi, (_, code?: string, char = '') =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : ({ n: '\n', t: ' ' }[char as string] ?? char),
    );
}

/** Claude Code runs !`…` and a fence marked `!` when it loads a prompt, and Gemini CLI runs !{…}. */
function inPrompt({ text, path }: Source): Command[] {
  const pattern = path.endsWith('.toml') ? /!\{([^}]+)/g : /(?<!\S)!`([^`]+)|```!\s([^`]+)/g;
  return [...text.matchAll(pattern)].map(({ 0: whole, 1: inline, 2: block = '', index: start }) => ({
    start,
    end: start + whole.length,
    line: inline ?? block,
  }));
}
