// What the actions return. `sm agents` prints these.
import type { Issue } from 'skill-map-host/sdk';

/** Input that an action cannot work with. It is a report, because a throw would count as a fault of the plugin. */
export interface Refused {
  error: { code: string; message: string; fix?: string | undefined };
}

export interface Reports {
  validate: { type: string; valid: boolean; schemaValid: boolean; issues: Issue[] };
  policy: { decision: 'allow' | 'deny'; matched: string[]; reason?: string | undefined };
  convert: { output: string; dropped: string[]; notes: string[] };
  locate: { url: string };
  resolve: { value: unknown; notes: string[] };
}
