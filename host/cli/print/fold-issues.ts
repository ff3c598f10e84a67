// How a list of issues is arranged for a person to read. Other formats keep every report, by path.
import type { Issue, Severity } from '../../../spec/index.ts';
import { sortIssues } from '../../scan/rule-settings.ts';

/** One line of the terminal, which stands for `more` reports besides its own. */
export interface Folded {
  issue: Issue;
  more: number;
}

const MOST_UNFOLDED = 3;
const GRAVITY: Record<Severity, number> = { error: 0, warn: 1, info: 2 };

/** Errors come first. Unless `showsAll`, many reports of one cause become the first of them. */
export function foldIssues(issues: Issue[], showsAll: boolean): Folded[] {
  const sorted = sortIssues(issues).sort((a, b) => GRAVITY[a.severity] - GRAVITY[b.severity]);
  const causeOf = ({ ruleId, severity, message }: Issue) => `${ruleId}\n${severity}\n${message}`;
  const byCause = Map.groupBy(sorted, causeOf);
  return sorted.flatMap((issue) => {
    const alike = byCause.get(causeOf(issue)) ?? [];
    if (showsAll || alike.length <= MOST_UNFOLDED) return { issue, more: 0 };
    return alike[0] === issue ? { issue, more: alike.length - 1 } : [];
  });
}
