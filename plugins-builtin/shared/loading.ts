// From a file's faults to whether its platform loads it.
import type { Claim, ClaimProblem, Frontmatter, ProviderContext, Severity } from 'skill-map-host/sdk';
import { ADVICE, isOnlyIndentation, keepsValue } from '../../sdk/internal/parse/slips.ts';
import { type Catalogue, checkFields } from './fields.ts';
import { cutValues, graded } from './problems.ts';
import { unreadFrontmatter } from './unread-frontmatter.ts';

/** How grave each fault of a frontmatter is on one platform. */
export interface Strictness {
  /** It is late, unclosed or not between two `---` lines. */
  fences: Severity;
  /** A value needs quotes. */
  quotes: Severity;
  /** Any other fault of the YAML. */
  yaml: Severity;
}

export const LENIENT: Strictness = { fences: 'warn', quotes: 'warn', yaml: 'warn' };

/** Of a claim that the first release did not make. It yields to a provider that someone has installed for such files. */
export const YIELDING = 45;

export function isFenced(head: string): boolean {
  return /^---[ \t]*\n/.test(head) && /\n---[ \t]*\n?$/.test(head);
}

export function checkFrontmatter(
  frontmatter: Frontmatter,
  ctx: ProviderContext,
  catalogue: Catalogue,
  strictness: Strictness,
): ClaimProblem[] {
  const { fences } = strictness;
  const unseen = unreadFrontmatter(ctx, fences);
  if (unseen.length > 0) return unseen;
  const hasFences = isFenced(ctx.head);
  const unread = hasFences
    ? ctx.problems.map((problem) => ({ ...problem, severity: severityOf(problem, strictness) }))
    : graded(ctx, fences);
  // The host also takes `---yaml` and a closing `...`.
  if (!hasFences && fences === 'error' && unread.length === 0 && Object.keys(frontmatter).length > 0) {
    const message = 'the frontmatter is not between two plain `---` lines';
    unread.push({ type: 'malformed', severity: fences, message, fix: 'Start and end it with `---` alone.' });
  }
  const isWhole = ctx.problems.every(keepsValue);
  return [...unread, ...checkFields(frontmatter, catalogue, isWhole), ...cutValues(ctx, frontmatter)];
}

function severityOf(problem: ClaimProblem, { quotes, yaml }: Strictness): Severity {
  if (isOnlyIndentation(problem)) return 'info';
  if (problem.message.endsWith('deficient indentation')) return 'warn';
  return problem.fix === ADVICE.quote ? quotes : yaml;
}

/** For a data file, whose keys are not a frontmatter. */
export function checkTable(table: Frontmatter, ctx: ProviderContext, catalogue: Catalogue): ClaimProblem[] {
  if (ctx.problems.length > 0) return graded(ctx, 'error');
  return checkFields(table, catalogue).map((problem) =>
    problem.fix === 'Add it to the frontmatter.' ? { ...problem, fix: 'Add it above the first table.' } : problem,
  );
}

/** For a loader that drops the whole file for any error. */
export function verdict(problems: ClaimProblem[]): Pick<Claim, 'problems' | 'notLoaded'> {
  const error = problems.find(({ severity }) => severity === 'error');
  return { problems: problems.slice(0, 1000), ...(error && { notLoaded: error.message.slice(0, 500) }) };
}
