// A rule's header looks like YAML but is not: Cursor writes `globs: *.ts`, which YAML takes for an alias.
import type { ParsedFile } from 'skill-map-host/sdk';

const HEADER = /^---[ \t]*\n((?:.*\n)*?)---[ \t]*(?:\n|$)/;
/** A key, with the rest of its line and any indented or listed lines below. */
const FIELD = /^([\w-]+):(.*(?:\n[ \t-].*)*)/gm;
const INLINE_ITEM = /"[^"]*"|'[^']*'|(?:\{[^{}]*\}|[^\s,])+/g;

export function parseRule(text: string): ParsedFile {
  const [header = '', fields = ''] = HEADER.exec(text) ?? [];
  const entries = [...fields.matchAll(FIELD)].map(([, key, value = '']) => [key, parseValue(value.trim())]);
  return { frontmatter: Object.fromEntries(entries), body: text.slice(header.length), markdown: true };
}

function parseValue(value: string): unknown {
  if (value === '') return null;
  if (value === 'true' || value === 'false') return value === 'true';
  if (value.startsWith('- ')) return value.split('\n').map((line) => unquote(line.replace(/^\s*-/, '').trim()));
  if (value.startsWith('[') && value.endsWith(']')) return (value.slice(1, -1).match(INLINE_ITEM) ?? []).map(unquote);
  return unquote(value.replace(/^[>|][+-]?\s*\n\s*/, '').replace(/\n\s*/g, ' '));
}

function unquote(text: string): string {
  return text.replace(/^(["'])(.*)\1$/, '$2');
}
