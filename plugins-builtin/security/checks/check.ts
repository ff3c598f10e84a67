import type { Severity } from 'skill-map-host/sdk';

export interface Hit {
  offset: number;
  length: number;
  severity: Severity;
  title: string;
  /** Safe to print: no secret whole, and no invisible character raw. */
  excerpt: string;
}

export interface Check {
  id: string;
  category: 'injection-risk' | 'misconfiguration' | 'credential-leak';
  description: string;
  remediation: string;
  find(text: string): Hit[];
}

export function hitAt(match: RegExpExecArray, severity: Severity, title: string, excerpt: string): Hit {
  return { offset: match.index, length: match[0].length, severity, title, excerpt };
}
