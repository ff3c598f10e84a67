import { valueAt } from '../../../sdk/internal/values.ts';
import type { Finding } from '../finding.ts';
import { checkSchema } from '../schema/check.ts';
import { EXTENSIONS } from '../schema/extensions.ts';

/** Any extension must be safe to ignore, so a fault in a registered one leaves the manifest valid. */
export function checkExtensions(manifest: unknown): Finding[] {
  return Object.entries(EXTENSIONS).flatMap(([name, schema]) =>
    [[name], ['extensions', name]].flatMap((keys) => {
      const value = valueAt(manifest, keys);
      const findings = value === undefined ? [] : checkSchema(schema, value, keys);
      return findings.map((finding): Finding => ({ ...finding, rule: 'agents-extension' }));
    }),
  );
}
