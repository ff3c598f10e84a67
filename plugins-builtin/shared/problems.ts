// Faults of frontmatter that every platform shares, though each grades them its own way.
import type { ClaimProblem, Frontmatter, ProviderContext, Severity } from 'skill-map-host/sdk';
import { keepsValue, quotingEdits } from '../../sdk/internal/quoting.ts';

/** After a comment, a heading or other text, a fence with the keys that frontmatter has. */
const LATE_FENCE = /^---[ \t]*\n(?=(?:[\w-]+:.*\n){0,8}(?:name|description):)/m;
const CUT_VALUE = /^(description|when_to_use|argument-hint):[ \t]+([^\s"'|>[{#][^\n]*?)[ \t]#[^\s#].*/dgm;

export const lineAt = (text: string, offset: number) => text.slice(0, offset).split('\n').length;

/** Frontmatter that something stands before, so that it is read as part of the body. */
export function lateFrontmatter({ head }: ProviderContext, severity: Severity): ClaimProblem[] {
  const fence = /^\s*---/.test(head) ? null : LATE_FENCE.exec(head);
  // In a code block it is an example.
  if (!fence || /^(```|~~~)/m.test(head.slice(0, fence.index))) return [];
  const message = 'the frontmatter does not start the file, so it is not read';
  return [
    {
      type: 'malformed',
      severity,
      line: lineAt(head, fence.index),
      message,
      fix: 'Move what stands before it below it.',
    },
  ];
}

/** `#` after a space starts a comment. One that is followed by a space too is taken to be meant as one. */
export function cutValues({ head }: ProviderContext, frontmatter: Frontmatter): ClaimProblem[] {
  return [...head.matchAll(CUT_VALUE)].flatMap((match): ClaimProblem[] => {
    const [line, key = '', kept = ''] = match;
    const start = match.indices?.[2]?.[0] ?? 0;
    const whole = line.slice(start - match.index).trimEnd();
    return frontmatter[key] === kept.trim()
      ? [
          {
            type: 'invalid',
            severity: 'warn',
            key: [key],
            message: `\`${key}\` ends at its \` #\`, which starts a comment`,
            fix: 'Quote the value.',
            ...(!/\s#\s/.test(whole) && { edits: quotingEdits(whole, start) }),
          },
        ]
      : [];
  });
}

/** The host's complaints about the YAML, at the platform's severity. */
export function graded({ problems }: ProviderContext, severity: Severity): ClaimProblem[] {
  return problems.map((problem) => ({ ...problem, severity }));
}

/** No platform parses a plain note, so a value that lacks its quotes or is still to be filled in does no harm. */
export function asUnread({ problems, head }: ProviderContext): { problems?: ClaimProblem[] } {
  const regraded = problems.map(
    (problem): ClaimProblem =>
      keepsValue(problem) || head.includes('{{') ? { ...problem, severity: 'info' } : problem,
  );
  return regraded.length > 0 ? { problems: regraded } : {};
}

/** For a file that the platform passes over: one error, and its names withheld. */
export function notLoaded(
  reason: string,
  fix: string,
  severity: Severity = 'error',
): { notLoaded: string; problems: ClaimProblem[] } {
  return {
    notLoaded: reason,
    problems: [{ type: 'not-loaded', severity, message: `it does not load, because ${reason}`, fix }],
  };
}
