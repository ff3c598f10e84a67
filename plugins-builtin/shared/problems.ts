// Faults of frontmatter that every platform shares, though each grades them its own way.
import type { Claim, ClaimProblem, Frontmatter, ProviderContext, Severity } from 'skill-map-host/sdk';
import { ADVICE_FOR_TWO_VALUES, isOnlyIndentation, keepsValue } from '../../sdk/internal/parse/slips.ts';
import { quotingEdits } from '../../sdk/internal/quoting.ts';

const CUT_VALUE = /^(description|when_to_use|argument-hint):[ \t]+([^\s"'|>[{#][^\n]*?)[ \t]#[^\s#].*/dgm;

export const lineAt = (text: string, offset: number) => text.slice(0, offset).split('\n').length;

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

/** No platform parses a plain note, so a value that lacks its quotes does no harm. */
export function asUnread(ctx: ProviderContext): Pick<Claim, 'problems'> {
  return withNotices(ctx, keepsValue);
}

/** A site's generator does parse its pages, though less strictly. */
export function asPage(ctx: ProviderContext): Pick<Claim, 'problems'> {
  return withNotices(ctx, isOnlyIndentation);
}

/** In neither does it matter that a key is set twice, or is still to be filled in. */
function withNotices({ problems, head }: ProviderContext, isHarmless: typeof keepsValue): Pick<Claim, 'problems'> {
  const regraded = problems.map(
    (problem): ClaimProblem =>
      isHarmless(problem) || problem.fix === ADVICE_FOR_TWO_VALUES || head.includes('{{')
        ? { ...problem, severity: 'info' }
        : problem,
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
