// Small signs that mean the same in every view.
import type { Severity } from '../../../spec/index.ts';
import { looksOf } from '../state/graph.ts';

export const SEVERITY_NAMES = { error: 'Error', warn: 'Warning', info: 'Info' };
const SEVERITY_SIGNS = { error: '×', warn: '!', info: 'i' };

export function KindDot({ kind }: { kind: string }) {
  return <span class="dot" title={kind} style={{ background: looksOf(kind).color }} />;
}

export function SeverityMark({ severity }: { severity: Severity }) {
  return (
    <span class={`mark ${severity}`} role="img" aria-label={SEVERITY_NAMES[severity]} title={SEVERITY_NAMES[severity]}>
      {SEVERITY_SIGNS[severity]}
    </span>
  );
}

/** A message of the host's or a plugin's, with what is in backticks set as code. */
export function Message({ text }: { text: string }) {
  return <>{text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}

export function number(value: number): string {
  return value.toLocaleString('en-US');
}
