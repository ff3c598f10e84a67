// A fault that an author repeats all over is a way of working. The first report tells of it, and the others are notices.
import type { Node, ReportedIssue } from 'skill-map-host/sdk';
import { isWarning, lacksQuotes, NO_FRONTMATTER } from './issues.ts';
import { folderOf } from './names.ts';
import { agentsWithoutFrontmatter } from './readers.ts';
import { homeOfNested } from './skill-places.ts';

export const MOST_SLIPS = 5;

/** Outside any platform's folder, a value that the standard would refuse does no harm yet. A description is each skill's own. */
export function withHabitOfValuesOnce(issues: ReportedIssue[], nodes: () => Node[]): ReportedIssue[] {
  const loud = issues.filter(
    ({ data, severity }) => data?.field && data.field !== 'description' && severity !== 'info',
  );
  if (loud.length <= MOST_SLIPS) return issues;
  const loose = new Set(nodes().flatMap(({ path, provider }) => (provider === 'agent-skills' ? path : [])));
  const alike = loud.filter(({ nodeIds }) => loose.has(nodeIds[0] ?? ''));
  return withHabitsOnce(issues, [...Map.groupBy(alike, ({ data }) => data?.field).values()]);
}

/** Nobody leaves so many values without quotes, or skills without frontmatter, unless what reads them takes that. */
export function withHabitOfOmissionsOnce(issues: ReportedIssue[]): ReportedIssue[] {
  const warnings = issues.filter(isWarning);
  const bareSkills = warnings.filter(({ message }) => message.startsWith(NO_FRONTMATTER));
  return withHabitsOnce(issues, [warnings.filter(lacksQuotes), bareSkills]);
}

/** A folder of agents that have no frontmatter is a set of prompts. */
export function withHabitOfPromptsOnce(issues: ReportedIssue[], nodes: () => Node[]): ReportedIssue[] {
  const loud = issues.filter(({ severity }) => severity === 'warn');
  if (loud.length <= MOST_SLIPS) return issues;
  const prompts = new Set(agentsWithoutFrontmatter(nodes()));
  const alike = loud.filter(({ nodeIds }) => prompts.has(nodeIds[0] ?? ''));
  return withHabitsOnce(issues, [
    ...Map.groupBy(alike, ({ nodeIds, data }) => `${folderOf(nodeIds[0] ?? '')}\n${data?.field}`).values(),
  ]);
}

/** Skills that are sorted into subfolders are installed or read by other means, and one change would mend them all. */
export function withHabitOfNestingOnce(issues: ReportedIssue[]): ReportedIssue[] {
  const homeOf = ({ nodeIds: [path = ''] }: ReportedIssue) => homeOfNested(path);
  const nested = issues.filter((issue) => issue.severity !== 'info' && homeOf(issue) !== undefined);
  return withHabitsOnce(issues, [...Map.groupBy(nested, homeOf).values()]);
}

function withHabitsOnce(issues: ReportedIssue[], groups: ReportedIssue[][]): ReportedIssue[] {
  const habits = groups.filter((alike) => alike.length > MOST_SLIPS);
  const others = new Map(habits.map((alike) => [alike[0], alike.length - 1]));
  const repeats = new Set(habits.flatMap((alike) => alike.slice(1)));
  return issues.map((issue) => {
    if (repeats.has(issue)) return { ...issue, severity: 'info' };
    return others.has(issue) ? { ...issue, detail: `${others.get(issue)} more like it are notices.` } : issue;
  });
}
