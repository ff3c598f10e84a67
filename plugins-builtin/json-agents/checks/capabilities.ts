import { nearest } from '../../../sdk/internal/suggest.ts';
import type { Finding } from '../finding.ts';
import { column, textAt } from '../manifest.ts';
import { choice, open } from '../schema/build.ts';
import { CAPABILITIES } from '../schema/capabilities.ts';
import { checkSchema } from '../schema/check.ts';

const STANDARD_SCHEMA = /^https:\/\/jsonagents\.org\/.*\/capabilities\/(\w+)\.json$/;
const ANY_STANDARD = open({}, { id: choice(...CAPABILITIES.keys()) });

/** A manifest may declare capabilities of its own, so only a slip on a standard one is reported. */
export function checkCapabilities(manifest: unknown): Finding[] {
  return column(manifest, ['capabilities'], 'id').flatMap(({ text: id, keys, item }): Finding | [] => {
    const named = STANDARD_SCHEMA.exec(textAt(item, 'schema') ?? '')?.[1];
    if (named && !CAPABILITIES.has(named)) {
      const message = `there is no standard capability \`${named}\``;
      const fix = `They are ${[...CAPABILITIES.keys()].join(', ')}.`;
      return { rule: 'agents-capability', keys: keys.with(-1, 'schema'), message, fix };
    }
    const meant = named ?? (id.length > 4 ? nearest(id, CAPABILITIES.keys(), 1) : undefined);
    if (meant === undefined || meant === id) return [];
    const message = named
      ? `the capability \`${id}\` has the schema of \`${named}\``
      : `\`${id}\` is not a standard capability`;
    return { rule: 'agents-capability', keys, message, fix: `Did you mean \`${meant}\`?` };
  });
}

export function checkCapabilityDocument(capability: unknown): Finding[] {
  return checkSchema(CAPABILITIES.get(textAt(capability, 'id') ?? '') ?? ANY_STANDARD, capability);
}
