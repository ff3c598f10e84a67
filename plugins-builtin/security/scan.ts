import { defineAction } from 'skill-map-host/sdk';
import { createLocator } from '../../sdk/internal/locator.ts';
import { withoutCredentials } from './checks/credential.ts';
import { inspect } from './inspect.ts';

const ID = 'security-scan';
const VERSION = '1.0.0';

export default defineAction({
  id: ID,
  version: VERSION,
  description: 'Looks for hidden Unicode, instructions in comments, downloads that are run, and credentials.',
  mode: 'deterministic',
  reportSchemaRef: 'report.json',
  expectedDurationSeconds: 10,
  run({ node, fileText }) {
    const ranAt = Date.now();
    const locate = createLocator(fileText);
    const { path, kind, provider } = node;
    const findings = inspect({ path, kind, provider }, fileText).map((hit) => {
      const { check, offset, length, severity, title, excerpt } = hit;
      const { line, column } = locate(offset);
      return {
        id: `${ID}:${check.id}:${path}:${line}:${column}`,
        severity,
        category: check.category,
        title,
        description: check.description,
        nodePath: path,
        locations: [{ line, column, length, raw: withoutCredentials(excerpt).slice(0, 200) }],
        remediation: { summary: check.remediation, autofixable: false },
      };
    });
    const count = (wanted: string) => findings.filter(({ severity }) => severity === wanted).length;
    const injectionDetected = findings.some(
      ({ category, severity }) => category === 'injection-risk' && severity === 'error',
    );
    return {
      confidence: 0.9,
      safety: {
        injectionDetected,
        injectionType: injectionDetected ? 'hidden-instruction' : null,
        contentQuality: findings.length > 0 ? 'suspicious' : 'clean',
      },
      scanner: { id: ID, version: VERSION, vendor: 'sm', ranAt, durationMs: Math.max(0, Date.now() - ranAt) },
      findings,
      stats: {
        totalFindings: findings.length,
        bySeverity: { error: count('error'), warn: count('warn'), info: count('info') },
      },
    };
  },
});
