import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import type { Edit, Issue } from '../../spec/index.ts';
import { editsIn } from '../runtime/edits.ts';
import { areSound } from '../scan/file-rules/reports.ts';
import { plainLine, webAddress } from './plain-text.ts';
import type { View } from './snapshot.ts';
import { spanOfIssue } from './spans.ts';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warn: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** The issues that `sm lint <file>` reports. */
export function diagnosticsOf(view: View): Diagnostic[] {
  return view.snapshot.issues.flatMap((issue) => (issue.nodeIds.includes(view.path) ? toDiagnostic(issue, view) : []));
}

/** An issue of several files has its place in the first. The others show it at their top. */
export function toDiagnostic(issue: Issue, { path, source, snapshot }: View): Diagnostic {
  const { nodeIds, message, fix, severity, ruleId, data } = issue;
  const isHere = nodeIds[0] === path;
  const span = isHere
    ? spanOfIssue(source, issue, snapshot.result.links, fitting(editsIn(issue), source.text))
    : source.lineAround(0);
  const href = webAddress(data?.helpUrl);
  const lines = [isHere ? message : `${nodeIds[0]}: ${message}`, ...(fix?.summary ? [fix.summary] : [])];
  return {
    range: source.rangeOf(span),
    severity: SEVERITIES[severity],
    source: 'sm',
    code: ruleId,
    ...(href && { codeDescription: { href } }),
    message: lines.map(plainLine).join('\n'),
  };
}

/** Those of a rule for the whole graph have not been held against the text yet. */
export function fitting(edits: Edit[] | undefined, text: string): Edit[] | undefined {
  return edits && areSound(edits, text) ? edits : undefined;
}
