import { shownFrontmatter } from '../../../sdk/internal/shown-frontmatter.ts';
import { valueAt } from '../../../sdk/internal/values.ts';
import type { Link, Size } from '../../../spec/index.ts';
import type { Finding } from '../../project/query/findings.ts';
import type { NodeDetail } from '../../project/query/node-detail.ts';
import { printIssues } from './issues.ts';
import { printIfRemoved, printPullsIn } from './reach.ts';
import { SEVERITY_STYLES, styled, type Terminal } from './terminal.ts';

export function heading(out: Terminal, title: string): void {
  out.line();
  out.line(styled('bold', title));
}

export function printFields(out: Terminal, fields: object): void {
  const rows = Object.entries(fields).map(([key, value]) => [
    styled('dim', key),
    typeof value === 'string' ? value : (JSON.stringify(value) ?? ''),
  ]);
  out.table(rows, { indent: '  ' });
}

export function printNode(
  out: Terminal,
  { node, linksOut, linksIn, issues, enrichments, summary, findings, pullsIn, ifRemoved }: NodeDetail,
): void {
  const weigh = ({ total, frontmatter, body }: Size) => `${total} (frontmatter ${frontmatter}, body ${body})`;
  out.line(styled('bold', node.path), `  ${node.kind}`, styled('dim', ` from ${node.provider}`));
  printFields(out, {
    bytes: weigh(node.bytes),
    ...(node.tokens && { tokens: weigh(node.tokens) }),
    ...(pullsIn.files.length > 0 && {
      'with what it pulls in': pullsIn.tokens
        ? `${pullsIn.truncated ? 'at least ' : ''}${pullsIn.tokens.withFiles} tokens`
        : 'unknown: the last scan did not count tokens',
    }),
    'web links': node.externalRefsCount,
  });
  if (Object.keys(node.frontmatter ?? {}).length > 0) {
    heading(out, 'Frontmatter');
    printFields(out, shownFrontmatter(node));
  }
  if (summary) {
    const { safety: _safety, ...fields } = summary.report;
    heading(out, `Summary${summary.stale ? ' (stale: the body has changed)' : ''}`);
    printFields(out, fields);
  }
  printLinks(out, 'Links out', linksOut, 'target');
  printLinks(out, 'Links in', linksIn, 'source');
  printPullsIn(out, node.path, pullsIn);
  printIfRemoved(out, ifRemoved);
  if (issues.length > 0) heading(out, `Issues (${issues.length})`);
  printIssues(out, issues, '  ');
  if (findings.length > 0) heading(out, `Findings (${findings.length})`);
  printFindings(out, findings, '  ');
  for (const { extractorId, value, stale } of enrichments) {
    heading(out, `From ${extractorId}${stale ? ' (stale: the body has changed)' : ''}`);
    printFields(out, value);
  }
}

function printLinks(out: Terminal, title: string, links: Link[], end: 'source' | 'target'): void {
  if (links.length === 0) return;
  const groups = [
    ...Map.groupBy(links, (link) => JSON.stringify([link[end], link.kind, link.trigger?.normalizedTrigger])).values(),
  ];
  heading(out, `${title} (${links.length}${groups.length < links.length ? `, ${groups.length} unique` : ''})`);
  const rows = groups.map((same) => {
    const [link] = same as [Link];
    const lines = same.flatMap(({ location }) => location?.line ?? []);
    const sources = [...new Set(same.flatMap(({ sources }) => sources))];
    return [
      link.kind,
      link[end],
      styled('dim', lines.length > 0 ? `line ${lines.slice(0, 5).join(', ')}` : ''),
      styled('dim', `sources: ${sources.join(', ')}`),
    ];
  });
  out.table(rows, { indent: '  ' });
}

export function printFindings(out: Terminal, findings: Finding[], indent = ''): void {
  const rows = findings.map(({ nodePath, line, severity, kind, message, finding, stale }) => {
    const excerpt = valueAt(finding, ['locations', 0, 'raw']);
    const aside =
      (typeof excerpt === 'string' ? `  ${excerpt}` : '') +
      (stale && kind !== 'stale-summary' ? '  (the file has changed since)' : '');
    const label = typeof finding?.category === 'string' ? finding.category : kind;
    return [
      line ? `${nodePath}:${line}` : nodePath,
      styled(SEVERITY_STYLES[severity], severity),
      styled('dim', label),
      [message, styled('dim', aside)],
    ];
  });
  out.table(rows, { indent });
}
