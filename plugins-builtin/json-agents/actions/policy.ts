import { defineAction } from 'skill-map-host/sdk';
import { decide } from '../../../sdk/internal/policy/decide.ts';
import { isRecord, valueAt } from '../../../sdk/internal/values.ts';
import type { Finding } from '../finding.ts';
import { fieldsAt, KIND, type Manifest } from '../manifest.ts';
import { describeFindings, orRefused, Refusal } from '../refusal.ts';
import type { Reports } from '../reports.ts';
import { checkSchema } from '../schema/check.ts';
import { MANIFEST } from '../schema/manifest.ts';
import { readSource, type Source } from '../source.ts';

export default defineAction({
  id: 'policy',
  version: '1.0.0',
  description: "Says whether a manifest's policies allow `action` in `context`.",
  mode: 'deterministic',
  reportSchemaRef: 'schemas/report.json',
  precondition: { kind: [KIND] },
  run: ({ node, body, args: { action, context = {} } }) =>
    orRefused((): Reports['policy'] => {
      if (typeof action !== 'string' || action === '')
        throw new Refusal('usage', 'An action is needed, such as `tool.call`.');
      if (!isRecord(context))
        throw new Refusal('usage', 'The context must be a JSON object.', 'For example: { "tool": { "type": "http" } }');
      const source = readSource(node.path, body);
      const [doubt] = describeFindings(source, doubtsAboutPolicies(source));
      if (doubt) return { decision: 'deny', matched: [], reason: `the policies cannot be read: ${doubt}` };
      const manifest = source.value as Manifest;
      const { matched, refusal } = decide(manifest.policies ?? [], action, { ...ownContext(manifest), ...context });
      return { decision: refusal ? 'deny' : 'allow', matched: matched.map(({ id }) => id), reason: refusal };
    }),
});

/** A fault inside another section does no harm here. One at the top may be a misspelled `policies`. */
function doubtsAboutPolicies({ value, faults }: Source): Finding[] {
  const findings = value === undefined ? [] : checkSchema(MANIFEST, value);
  return [...faults(), ...findings.filter(({ keys }) => keys.length < 2 || keys[0] === 'policies')];
}

/** The specification's examples ask for `runtime.memory_mb_min`, which a manifest keeps under `resources`. */
function ownContext(manifest: Manifest): Record<string, unknown> {
  const runtime = { ...fieldsAt(manifest, 'runtime'), ...fieldsAt(manifest, 'runtime', 'resources') };
  return { agent: manifest.agent, context: valueAt(manifest, ['context']), runtime };
}
