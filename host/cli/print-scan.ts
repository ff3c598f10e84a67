import type { Issue, ScanResult } from '../../spec/index.ts';
import type { Delta } from '../query/compare.ts';
import type { ExtensionTiming } from '../store/scans.ts';
import { formatBytes, plural, printIssues, summarizeIssues } from './print-issues.ts';
import { type Cell, styled, type Terminal } from './terminal.ts';

const ISSUES_SHOWN = 30;
const GRAVITY = ['error', 'warn', 'info'];

/** `issues` are those outside the baseline. */
export function printScan(out: Terminal, result: ScanResult, issues: Issue[], suffix = ''): void {
  const gravest = new Set(
    issues.toSorted((a, b) => GRAVITY.indexOf(a.severity) - GRAVITY.indexOf(b.severity)).slice(0, ISSUES_SHOWN),
  );
  printIssues(
    out,
    issues.filter((issue) => gravest.has(issue)),
  );
  if (issues.length > ISSUES_SHOWN)
    out.line(styled('dim', `… and ${issues.length - ISSUES_SHOWN} more; \`sm check\` lists them all.`));
  if (issues.length > 0) out.line();
  printScanSummary(out, result, issues, suffix);
}

export function printScanSummary(
  out: Terminal,
  { nodes, links, issues: all }: ScanResult,
  issues: Issue[],
  suffix = '',
): void {
  const kinds = [...Map.groupBy(nodes, ({ kind }) => kind)].sort(([, a], [, b]) => b.length - a.length);
  const breakdown = kinds.length > 0 ? ` (${kinds.map(([kind, group]) => plural(group.length, kind)).join(', ')})` : '';
  const verdict = summarizeIssues(issues, all.length - issues.length);
  out.line(
    styled('bold', plural(nodes.length, 'node')),
    `${breakdown}, ${plural(links.length, 'link')}, `,
    styled(issues.length > 0 ? 'bold' : 'green', verdict),
    suffix,
  );
}

/** On stderr under `--json`, where stdout is the result alone. */
export function printTimings(out: Terminal, timings: ExtensionTiming[], toStderr: boolean): void {
  const rows = timings
    .toSorted((a, b) => b.ms - a.ms)
    .map(({ extension, calls, ms, peakMemoryBytes }) => [
      extension,
      calls,
      `${ms.toFixed(1)} ms`.padStart(10),
      formatBytes(peakMemoryBytes).padStart(11),
    ]);
  if (!toStderr) out.line();
  out.table(rows, { header: ['extension', 'calls', '      time', 'peak memory'], toStderr });
}

export function printDelta(out: Terminal, { nodes, links, issues }: Delta): void {
  const rows = <T>(
    what: string,
    { added, removed }: { added: T[]; removed: T[] },
    describe: (item: T) => string,
  ): Cell[][] => [
    ...added.map((item) => [styled('green', '+'), what, describe(item)]),
    ...removed.map((item) => [styled('red', '-'), what, describe(item)]),
  ];
  out.table([
    ...rows('node', nodes, ({ path }) => path),
    ...nodes.changed.map(({ after, reason }) => [
      styled('yellow', '~'),
      'node',
      `${after.path} (${reason === 'both' ? 'frontmatter and body' : reason})`,
    ]),
    ...rows('link', links, ({ source, kind, target }) => `${source} ${kind} ${target}`),
    ...rows(
      'issue',
      issues,
      ({ nodeIds, data, ruleId, message }) => `${nodeIds[0]}${data?.line ? `:${data.line}` : ''} ${ruleId}: ${message}`,
    ),
  ]);
}
