import type { Finding } from './finding.ts';
import type { Refused } from './reports.ts';
import type { Source } from './source.ts';
import { toIssues } from './validation.ts';

const FINDINGS_SHOWN = 10;

export class Refusal extends Error {
  readonly report: Refused;

  constructor(code: string, message: string, fix?: string) {
    super(message);
    this.report = { error: { code, message, fix } };
  }
}

export function orRefused<Report>(work: () => Report): Report | Refused {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error.report;
    throw error;
  }
}

export function describeFindings(source: Source, findings: Finding[]): string[] {
  return toIssues(source, findings)
    .slice(0, FINDINGS_SHOWN)
    .map(({ data, message, fix }) => `${source.path}:${data?.line}: ${message}${fix ? `. ${fix.summary}` : ''}`);
}

/** `expected` is what the file should have been, such as "a valid manifest". */
export function refuseIfAny(source: Source, findings: Finding[], expected: string): void {
  if (findings.length === 0) return;
  const lines = [`${source.path} is not ${expected}:`, ...describeFindings(source, findings)];
  throw new Refusal('invalid-input', lines.join('\n'));
}
