// A repository of dotfiles keeps `~/.claude` in a folder that is not hidden. Only Claude Code reads its skills.
import type { ReportedIssue, RuleContext } from 'skill-map-host/sdk';

const HOME_FILES = ['CLAUDE.md', 'settings.json'];
const SKILL_IN_HOME = /^((?:.*\/)?)skills\/[^/]+\/SKILL\.md$/;
const NAMED_FOR_CLAUDE = /(^|\/)(dot[-_]?)?claude(-code)?\/$/;
const MOST_HOMES = 200;

/** Of `tolerated`, which are faults that Claude Code takes, those in such a folder become notices. */
export async function withDotfilesQuiet(
  issues: ReportedIssue[],
  tolerated: ReportedIssue[],
  { exists }: RuleContext,
): Promise<ReportedIssue[]> {
  const byHome = Map.groupBy(tolerated, ({ nodeIds: [path = ''] }) => SKILL_IN_HOME.exec(path)?.[1]);
  const quiet = new Set<ReportedIssue>();
  for (const [home, group] of byHome.entries().take(MOST_HOMES)) {
    if (home === undefined || /(^|\/)\.[^/]+\/$/.test(home)) continue;
    const hasFiles = async () => (await Promise.all(HOME_FILES.map((name) => exists(home + name)))).every(Boolean);
    if (NAMED_FOR_CLAUDE.test(home) || (await hasFiles())) for (const issue of group) quiet.add(issue);
  }
  const detail = 'This folder looks like a copy of ~/.claude, and Claude Code takes it.';
  return issues.map((issue) => (quiet.has(issue) ? { ...issue, severity: 'info', detail } : issue));
}
