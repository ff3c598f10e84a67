import { plural } from '../../../sdk/internal/plural.ts';
import type { Issue } from '../../../spec/index.ts';
import type { Folded } from './fold-issues.ts';
import { SEVERITY_STYLES, styled, type Terminal, type Text } from './terminal.ts';

export { plural };

export function printIssues(out: Terminal, issues: Issue[], indent = ''): void {
  printFolded(
    out,
    issues.map((issue) => ({ issue, more: 0 })),
    indent,
  );
}

export function printFolded(out: Terminal, lines: Folded[], indent = ''): void {
  const rows = lines.map(
    ({
      issue: {
        nodeIds: [path = ''],
        data,
        severity,
        ruleId,
        message,
        fix,
        detail,
      },
      more,
    }) => [
      data?.line ? `${path}:${data.line}` : path,
      styled(SEVERITY_STYLES[severity], severity),
      styled('dim', ruleId),
      [...withAsides(message, [fix?.summary, isOneSentence(detail) ? detail : undefined]), ...describeMore(more)],
    ],
  );
  out.table(rows, { indent });
}

function withAsides(message: string, asides: Issue['detail'][]): Text[] {
  const aside = asides.filter(Boolean).join(' ');
  return aside ? [/[.?!]$/.test(message) ? `${message} ` : `${message}. `, styled('dim', aside)] : [message];
}

/** A longer detail, such as a stack, is left to JSON. */
function isOneSentence(detail: Issue['detail']): boolean {
  return /^.{1,200}\.$/.test(detail ?? '');
}

export function describeMore(more: number): Text[] {
  return more > 0 ? [styled('bold', ` (and ${more} more; -v lists them)`)] : [];
}

/** Each rule's page once, however many issues it has. */
export function printHelpLinks(out: Terminal, issues: Issue[]): void {
  const links = new Map(
    issues.flatMap(({ ruleId, data }) => (typeof data?.helpUrl === 'string' ? [[ruleId, data.helpUrl]] : [])),
  );
  if (links.size === 0) return;
  out.line();
  out.table([...links].sort().map((row) => row.map((text) => styled('dim', text))));
}

export function summarizeIssues(issues: Issue[], known = 0): string {
  const nouns = { error: 'error', warn: 'warning', info: 'notice' };
  const counts = Object.entries(nouns).flatMap(([severity, noun]) => {
    const count = issues.filter((issue) => issue.severity === severity).length;
    return count > 0 ? plural(count, noun) : [];
  });
  return (
    (counts.join(', ') || (known > 0 ? 'no new issues' : 'no issues')) +
    (known > 0 ? ` (${known} in the baseline)` : '')
  );
}

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KB` : `${(bytes / 1024 ** 2).toFixed(1)} MB`;
}

/** In the user's time zone, as `2026-01-31 14:05:09`. */
export function formatTime(time: number): string {
  return new Date(time).toLocaleString('sv-SE');
}
