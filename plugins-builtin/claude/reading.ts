// Claude Code reads frontmatter more leniently than YAML allows, up to a point. Beyond it, every key is dropped.
import { loadAll } from 'js-yaml';
import type { ClaimProblem, ProviderContext } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { graded, lateFrontmatter } from '../shared/problems.ts';

export interface Reading {
  problems: ClaimProblem[];
  /** Claude Code sees no key at all. */
  isDropped: boolean;
}

const TOP_LEVEL_ENTRY = /^([a-zA-Z_-]+):[ \t]+(.+)$/gm;
const NEEDS_QUOTES = /[{}[\]*&#!|>%@`]|: /;
const IS_QUOTED = /^(["']).*\1$/;

export function readFrontmatter(ctx: ProviderContext): Reading {
  const late = lateFrontmatter(ctx, 'error');
  if (late.length > 0 || !/^\s*---/.test(ctx.head)) return { problems: late, isDropped: late.length > 0 };
  const opening = /^---[ \t]*\n/.exec(ctx.head)?.[0];
  const end = ctx.head.search(/\n---[ \t]*\n?$/);
  const yaml = opening && end >= 0 ? ctx.head.slice(opening.length, end + 1) : undefined;
  if (yaml !== undefined && (ctx.problems.length === 0 || parses(yaml) || parses(withQuotes(yaml))))
    return { problems: graded(ctx, 'info'), isDropped: false };
  const fences = {
    type: 'malformed',
    message: 'the frontmatter is not between two plain `---` lines',
    fix: 'Write them so.',
  } as const;
  // Any further complaint would be about keys that it never sees.
  const detail = 'Claude Code drops all of this frontmatter.';
  return { problems: [{ ...(ctx.problems[0] ?? fences), severity: 'error', detail }], isDropped: true };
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
