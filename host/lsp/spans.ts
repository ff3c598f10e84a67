// Links and issues say where they start. This finds where they end.
import type { Edit, Issue, Link } from '../../spec/index.ts';
import type { Source, Span } from './source.ts';

const LONGEST_LINK = 3_000;
const BRACKETED = String.raw`\[(?:\\.|[^[\]\\]|\[(?:\\.|[^[\]\\])*\])*\]`;
const PARENTHESIZED = String.raw`\((?:\\.|[^()\\]|\([^()]*\))*\)`;
/** An inline link, a reference, a wikilink or a tag. */
const MARKUP = new RegExp(`^(?:!?${BRACKETED}(?:${PARENTHESIZED}|${BRACKETED})?|<(?:a|img)\\s[^>]*>)`, 'is');

export function spanOfLink(source: Source, { location, raw, trigger, target }: Link): Span {
  const start = source.offsetOf(location ?? {});
  const ahead = source.text.slice(start, start + LONGEST_LINK);
  const [line = ''] = ahead.split('\n', 1);
  const markup = MARKUP.exec(ahead)?.[0];
  if (markup) return { start, end: start + markup.length };
  // One in the frontmatter or a manifest is placed at its key.
  const value = /^[\w-]+(:\s+|"\s*:\s*"?)/.exec(line)?.[0].length ?? 0;
  for (const written of [raw, trigger?.originalTrigger, target]) {
    const at = written ? line.indexOf(written, value) : -1;
    if (written && at >= 0) return { start: start + at, end: start + at + written.length };
  }
  return restAt(source, value < line.length ? start + value : start);
}

/** Its link, or what its fix replaces, or else the rest of its line. */
export function spanOfIssue(source: Source, issue: Issue, links: Link[], edits: Edit[] = []): Span {
  const { line, column } = issue.data ?? {};
  const link = links[issue.linkIndices?.[0] ?? -1];
  if (link?.location && link.source === issue.nodeIds[0] && link.location.line === line)
    return spanOfLink(source, link);
  const start = source.offsetOf({ line, column });
  const replaced = edits.find((edit) => edit.start === start && edit.end > start);
  return replaced ? { start, end: replaced.end } : restAt(source, start);
}

/** Of the quoted text that starts here, or else of the line. */
function restAt(source: Source, start: number): Span {
  const rest = source.text.slice(start, source.lineAround(start).end);
  const closing = source.text[start - 1] === '"' ? rest.search(/(?<!\\)"/) : -1;
  return { start, end: start + (closing > 0 ? closing : rest.length) };
}
