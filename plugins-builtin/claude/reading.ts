// Claude Code reads frontmatter more leniently than YAML allows, up to a point. Beyond it, every key is dropped.
import { loadAll } from 'js-yaml';
import type { ClaimProblem, ProviderContext } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { graded, lineAt } from '../shared/problems.ts';
import { unreadFrontmatter } from '../shared/unread-frontmatter.ts';

export interface Reading {
  problems: ClaimProblem[];
  /** Claude Code sees no key at all. */
  isDropped: boolean;
  /** Keys that it does not see, though it sees others. */
  lost?: string[];
}

const TOP_LEVEL_ENTRY = /^([a-zA-Z_-]+):[ \t]+(.+)$/gm;
const NEEDS_QUOTES = /[{}[\]*&#!|>%@`]|: /;
const IS_QUOTED = /^(["']).*\1$/;

export function readFrontmatter(ctx: ProviderContext): Reading {
  const unseen = unreadFrontmatter(ctx, 'error');
  if (unseen.length > 0 || !/^\s*---/.test(ctx.head)) return { problems: unseen, isDropped: unseen.length > 0 };
  const opening = /^---[ \t]*\n/.exec(ctx.head)?.[0];
  const isRuleLine = opening && ctx.problems.length === 0 && !/\n(---|\.\.\.)/.test(ctx.head);
  if (isRuleLine) return { problems: [], isDropped: false };
  if (opening && ctx.head.trimEnd().endsWith('---')) {
    // It stops at the first three hyphens, wherever in a line they are.
    const end = ctx.head.indexOf('---', opening.length);
    const isRead = () => isReadable(ctx.head.slice(opening.length, end));
    if (end >= 0 && isCutAt(ctx.head, end)) return cutReading(ctx, end, isRead());
    if (end >= 0 && (ctx.problems.length === 0 || isRead())) return { problems: graded(ctx, 'info'), isDropped: false };
  }
  const fences = {
    type: 'malformed',
    message: 'the frontmatter is not between two plain `---` lines',
    fix: 'Write them so.',
  } as const;
  return dropped(ctx.problems[0] ?? fences);
}

/** Any further complaint would be about keys that it never sees. */
function dropped(problem: ClaimProblem): Reading {
  const detail = 'Claude Code drops all of this frontmatter.';
  return { problems: [{ ...problem, severity: 'error', detail }], isDropped: true };
}

/** Whether more than comments and the closing fence follow. */
function isCutAt(head: string, end: number): boolean {
  const isInComment = /(^|\s)#/.test(head.slice(head.lastIndexOf('\n', end) + 1, end));
  return head
    .slice(end)
    .split('\n')
    .slice(isInComment ? 1 : 0)
    .some((line) => !/^\s*(#|-*$)/.test(line.trimEnd()));
}

function cutReading(ctx: ProviderContext, end: number, isRead: boolean): Reading {
  const lost = ctx.head.slice(end).match(/(?<=\n["']?)[\w-]{1,40}(?=["']?:)/g) ?? [];
  const loss = lost.length > 0 ? `does not read \`${lost.slice(0, 5).join('`, `')}\`` : 'cuts the value short';
  const problem: ClaimProblem = {
    type: 'malformed',
    severity: lost.length > 0 ? 'error' : 'warn',
    line: lineAt(ctx.head, end),
    message: `Claude Code ends the frontmatter at this \`---\`, and ${isRead ? loss : 'cannot parse what is left'}`,
    fix: 'Write that without three hyphens in a row, or put them on a line of their own if it is to end here.',
  };
  if (!isRead) return dropped(problem);
  return { problems: [problem, ...graded(ctx, 'info')], isDropped: false, lost };
}

function isReadable(yaml: string): boolean {
  return parses(yaml) || parses(withQuotes(yaml));
}

/** Its second attempt. */
function withQuotes(yaml: string): string {
  return yaml.replace(TOP_LEVEL_ENTRY, (line, key: string, value: string) =>
    NEEDS_QUOTES.test(value) && !IS_QUOTED.test(value) ? `${key}: ${JSON.stringify(value)}` : line,
  );
}

/** It takes a key set twice, tabs for indentation, and a closing bracket level with its key. */
function parses(yaml: string): boolean {
  const tidied = yaml.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length)).replace(/^ *[\]}]/gm, ' $&');
  try {
    return isRecord(loadAll(tidied, { json: true, maxAliases: 100 })[0] ?? {});
  } catch {
    return false;
  }
}
