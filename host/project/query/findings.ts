// What jobs have found, from the latest report of each action on each node.
import { compareText, isRecord, valueAt } from '../../../sdk/internal/values.ts';
import { isIssue } from '../../../spec/generated/issue.js';
import type { Severity } from '../../../spec/index.ts';
import type { Database } from '../../store/database.ts';
import { loadExecutions } from '../../store/executions.ts';
import { loadStoredNodes } from '../../store/scans.ts';

export const FINDING_KINDS = ['security', 'injection', 'stale-summary', 'low-confidence', 'rule'] as const;

interface Observation {
  kind: (typeof FINDING_KINDS)[number];
  severity: Severity;
  message: string;
  nodePath?: string | undefined;
  line?: number | undefined;
  /** For `security`: the scanner's own objects, as its interface defines them. */
  scanner?: Record<string, unknown>;
  finding?: Record<string, unknown>;
}

export interface Finding extends Observation {
  nodePath: string;
  actionId: string;
  lastRanAt: number;
  /** The body has changed since. */
  stale: boolean;
}

export const LOW_CONFIDENCE = 0.5;

export function loadFindings(
  db: Database,
  { nodeId, threshold = LOW_CONFIDENCE }: { nodeId?: string | undefined; threshold?: number | undefined } = {},
): Finding[] {
  const bodyHashes = new Map(loadStoredNodes(db).map(({ path, bodyHash }) => [path, bodyHash]));
  const executions = loadExecutions(db, { statuses: ['completed'] }).filter(
    (row) => row.nodeId === '' || (bodyHashes.has(row.nodeId) && (nodeId ?? row.nodeId) === row.nodeId),
  );
  const latest = Map.groupBy(executions, (row) => `${row.extensionId} ${row.nodeId}`)
    .values()
    .flatMap((group) => group.slice(0, 1));
  const findings = latest.flatMap((row) => {
    const report: unknown = JSON.parse(row.reportJson ?? 'null');
    const stale = row.nodeId !== '' && row.bodyHash !== bodyHashes.get(row.nodeId);
    const observations = isRecord(report) ? observe(report, row.nodeId === '', stale, threshold) : [];
    return observations.map(
      (seen): Finding => ({
        ...seen,
        nodePath: seen.nodePath ?? row.nodeId,
        actionId: row.extensionId,
        lastRanAt: row.finishedAt,
        stale,
      }),
    );
  });
  const unique = new Map(
    findings.map((found, index) => [found.finding ? `${found.nodePath} ${found.finding.id}` : index, found]),
  );
  return [...unique.values()]
    .filter(({ nodePath }) => (nodeId ?? nodePath) === nodePath)
    .sort((a, b) => compareText(a.nodePath, b.nodePath) || (a.line ?? 0) - (b.line ?? 0));
}

function observe(
  report: Record<string, unknown>,
  isAboutGraph: boolean,
  stale: boolean,
  threshold: number,
): Observation[] {
  const { scanner, findings, issues, confidence, safety } = report;
  if (isRecord(scanner) && Array.isArray(findings))
    return findings.filter(isRecord).map((finding) => fromScanner(scanner, finding));
  const observations: Observation[] = [];
  for (const { severity, ruleId, message, nodeIds, data } of isAboutGraph && Array.isArray(issues)
    ? issues.filter((issue) => isIssue(issue))
    : []) {
    observations.push({
      kind: 'rule',
      severity,
      message: `${ruleId}: ${message}`,
      nodePath: nodeIds[0],
      line: data?.line,
    });
  }
  if (isRecord(safety) && safety.injectionDetected === true) {
    const details = [safety.injectionType, safety.injectionDetails].filter((part) => typeof part === 'string');
    observations.push({
      kind: 'injection',
      severity: 'error',
      message: ['possible prompt injection', ...details].join(': '),
    });
  }
  if (typeof confidence === 'number' && confidence < threshold) {
    observations.push({
      kind: 'low-confidence',
      severity: 'info',
      message: `the report's confidence is ${confidence}`,
    });
  }
  if (stale && (report.whatItDoes ?? report.whatItCovers)) {
    observations.push({
      kind: 'stale-summary',
      severity: 'info',
      message: 'the body has changed since it was summarised',
    });
  }
  return observations;
}

function fromScanner(scanner: Record<string, unknown>, finding: Record<string, unknown>): Observation {
  const line = valueAt(finding, ['locations', 0, 'line']);
  const severity = (['error', 'warn', 'info'] as const).find((known) => known === finding.severity) ?? 'warn';
  const message = typeof finding.title === 'string' ? finding.title : 'a finding without a title';
  const id = typeof finding.id === 'string' ? finding.id : JSON.stringify(finding);
  return {
    kind: 'security',
    severity,
    message,
    line: typeof line === 'number' ? line : undefined,
    scanner,
    finding: { ...finding, id },
  };
}
