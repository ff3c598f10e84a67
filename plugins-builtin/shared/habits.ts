import type { Node, ReportedIssue } from 'skill-map-host/sdk';

const MOST_SLIPS = 5;

/**
 * Outside any platform's folder, a `name` that the standard would refuse does no harm yet. Where many skills have one, it is the
 * author's habit, and the first warning tells of it.
 */
export function withHabitOfNamingOnce(issues: ReportedIssue[], nodes: () => Node[]): ReportedIssue[] {
  const named = issues.filter(({ data, severity }) => data?.field === 'name' && severity !== 'info');
  if (named.length <= MOST_SLIPS) return issues;
  const loose = new Set(nodes().flatMap(({ path, provider }) => (provider === 'agent-skills' ? path : [])));
  const alike = named.filter(({ nodeIds }) => loose.has(nodeIds[0] ?? ''));
  const repeats = new Set(alike.length > MOST_SLIPS ? alike.slice(1) : []);
  return issues.map((issue) => (repeats.has(issue) ? { ...issue, severity: 'info' } : issue));
}
