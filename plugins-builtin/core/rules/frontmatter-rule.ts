import {
  defineRule,
  type Explanation,
  type FrontmatterProblem,
  type ReportedIssue,
  type Rule,
  type RuleContext,
  type Severity,
} from 'skill-map-host/sdk';
import { once } from '../../../sdk/internal/values.ts';
import { withCopiesQuiet } from '../../shared/copies.ts';
import { withDotfilesQuiet } from '../../shared/dotfiles.ts';
import {
  withHabitOfNestingOnce,
  withHabitOfOmissionsOnce,
  withHabitOfPromptsOnce,
  withHabitOfValuesOnce,
} from '../../shared/habits.ts';
import { isWarning, lacksQuotes } from '../../shared/issues.ts';
import { materialOf, promptsAmong } from '../../shared/readers.ts';
import { isMendedElsewhere, isSpecimen } from '../../shared/specimens.ts';

/** The host and the providers find these problems while they read a file; a rule for each type lets users treat them apart. */
export function frontmatterRule(
  id: string,
  type: FrontmatterProblem['type'],
  { summary, ...explanation }: Explanation & { summary: string },
): Rule {
  return defineRule({
    id,
    version: '1.0.0',
    description: summary,
    explanations: { [id]: explanation },
    defaultSeverity: 'warn',
    async evaluate(ctx) {
      const problems = ctx.frontmatterProblems.filter((problem) => problem.type === type);
      const isReadAsText = textFinder(ctx, type);
      const isHarmless = (path: string, severity?: Severity) =>
        isSpecimen(path) || (severity !== 'error' && isMendedElsewhere(path)) || isReadAsText(path, severity);
      const issues = problems.map(
        ({ path, message, fix, line, column, field, severity, detail, edits }): ReportedIssue => ({
          ...(severity && { severity }),
          ...(severity !== 'info' && isHarmless(path, severity) && { severity: 'info' as const }),
          ...(detail && { detail }),
          nodeIds: [path],
          message: fix ? `${message}. ${fix}` : message,
          data: { line, column, field, edits: isSpecimen(path) ? undefined : edits },
        }),
      );
      if (type === 'not-loaded') return withHabitOfNestingOnce(issues);
      const nodes = () => ctx.nodes;
      return [withCopiesQuiet, withHabitOfValuesOnce, withHabitOfOmissionsOnce, withHabitOfPromptsOnce].reduce(
        (left, quiet) => quiet(left, nodes),
        await withDotfilesQuiet(issues, issues.filter(isTakenByClaude), ctx),
      );
    },
  });
}

/** It needs no `name`, and has its own limits on lengths. */
function isTakenByClaude(issue: ReportedIssue): boolean {
  return (
    isWarning(issue) && (lacksQuotes(issue) || issue.data?.field === 'name' || issue.message.endsWith('Shorten it.'))
  );
}

/** An agent reads prompts, and the references of a skill or a plugin, as text. Nothing parses their frontmatter. */
function textFinder(
  ctx: RuleContext,
  type: FrontmatterProblem['type'],
): (path: string, severity?: Severity) => boolean {
  if (type === 'not-loaded' || type === 'manifest') return () => false;
  const material = once(() => materialOf(ctx.nodes));
  const notes = once(() => new Set(ctx.nodes.filter(({ kind }) => kind === 'note').map(({ path }) => path)));
  const prompts = once(() => promptsAmong(ctx.nodes, ctx.links));
  return (path, severity) =>
    material().has(path) ||
    (path.includes('/references/') && notes().has(path)) ||
    (type === 'invalid' && severity === 'warn' && prompts().has(path));
}
