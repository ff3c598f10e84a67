import type { Severity } from 'skill-map-host/sdk';
import type { Source } from '../source.ts';

export interface Hit {
  offset: number;
  length: number;
  /** How grave it is in a security report. An issue is a warning at most. */
  severity: Severity;
  /** Holds nothing from the file. */
  title: string;
  /** Has no invisible character raw, but may hold a secret. */
  excerpt: string;
  /** Deleting the hit is sure to mend it. */
  isRemovable?: boolean;
}

export interface Check {
  id: string;
  category: 'injection-risk' | 'misconfiguration' | 'credential-leak';
  description: string;
  remediation: string;
  find(source: Source): Hit[];
}
