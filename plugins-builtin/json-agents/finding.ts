import type { Severity } from 'skill-map-host/sdk';
import type { Keys } from './manifest.ts';

export const SEVERITIES = {
  'agents-syntax': 'error',
  'agents-schema': 'error',
  'agents-duplicate-id': 'error',
  'agents-unknown-node': 'error',
  'agents-expression': 'error',
  'agents-secret': 'error',
  'agents-uri': 'error',
  'agents-profile': 'warn',
  'agents-capability': 'warn',
  'agents-extension': 'warn',
  'agents-unreachable-node': 'warn',
  'agents-never-true': 'warn',
  'agents-fragment': 'warn',
} as const satisfies Record<string, Severity>;

export interface Finding {
  rule: keyof typeof SEVERITIES;
  keys: Keys;
  message: string;
  fix?: string | undefined;
  /** For a fault that no key leads to. */
  offset?: number;
}
