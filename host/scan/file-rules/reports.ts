// Turns what a rule reported of a file into issues.
import { createLocator } from '../../../sdk/internal/locator.ts';
import { isFileReport } from '../../../spec/generated/file-report.js';
import type { Edit, FileReport, Issue } from '../../../spec/index.ts';
import { describeSchemaErrors } from '../../../spec/validator.ts';
import { ruleIdsOf } from '../../runtime/rule-ids.ts';
import type { FileRule } from './setup.ts';

export interface Reading {
  issues: Issue[];
  /** Why something was dropped, if anything was. */
  fault?: string;
}

/** `takenIds` are those that no third party may report under. */
export function readReports(
  value: unknown,
  rule: FileRule,
  path: string,
  text: string,
  takenIds: Set<string>,
): Reading {
  const reading: Reading = { issues: [] };
  const locate = createLocator(text);
  const ownIds = ruleIdsOf(rule);
  for (const report of Array.isArray(value) ? value : [value]) {
    if (!isFileReport(report)) {
      reading.fault = `a report was dropped: ${describeSchemaErrors(isFileReport.errors)}`;
      continue;
    }
    const checked = { ...report };
    if (report.ruleId !== undefined && takenIds.has(report.ruleId) && !ownIds.includes(report.ruleId)) {
      // Some rule sets name a finding after the word that they found, which may happen to be one of our ids.
      if (!report.ruleSet) reading.fault = `it used the rule id \`${report.ruleId}\`, which is not its own`;
      checked.ruleId = report.ruleSet ? `${report.ruleSet}-${report.ruleId}` : (ownIds[0] ?? '');
    }
    if (report.edits && !areSound(report.edits, text)) {
      reading.fault = "a report's `edits` were dropped: they overlap, or lie outside `text`";
      delete checked.edits;
    }
    if (report.line === undefined && report.offset !== undefined) Object.assign(checked, locate(report.offset));
    reading.issues.push(toIssue(checked, rule, path));
  }
  return reading;
}

export function areSound(edits: Edit[], text: string): boolean {
  const inOrder = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  return inOrder.every(({ start, end }, index) => start <= end && end <= (inOrder[index + 1]?.start ?? text.length));
}

function toIssue(report: FileReport, rule: FileRule, path: string): Issue {
  const { message, line, column, edits, helpUrl, ruleSet, detail, fix, data } = report;
  // These have been checked as members of the report, and must not come in by the side.
  const { line: _line, column: _column, edits: _edits, helpUrl: _helpUrl, ruleSet: _ruleSet, ...more } = data ?? {};
  return {
    ruleId: report.ruleId ?? ruleIdsOf(rule)[0] ?? '',
    severity: report.severity ?? rule.metadata.defaultSeverity ?? 'warn',
    nodeIds: [path],
    message,
    ...(detail && { detail }),
    ...(fix && { fix }),
    data: {
      ...more,
      ...(line && { line, ...(column && { column }) }),
      ...(edits?.length && { edits }),
      ...(helpUrl && { helpUrl }),
      ...(ruleSet && { ruleSet }),
      plugin: rule.plugin.id,
    },
  };
}
