import { defineAction } from 'skill-map-host/sdk';
import { createLocator } from '../../sdk/internal/locator.ts';
import { credential, withoutCredentials } from './checks/credential.ts';
import { hiddenInstruction } from './checks/hidden-instruction.ts';
import { hiddenUnicode } from './checks/hidden-unicode.ts';
import { remoteScript } from './checks/remote-script.ts';

const ID = 'security-scan';
const VERSION = '1.0.0';
const CHECKS = [hiddenUnicode, hiddenInstruction, remoteScript, credential];
const FINDINGS_PER_CHECK = 50;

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
    const findings = CHECKS.flatMap(({ id, category, description, remediation, find }) =>
      find(fileText)
        .slice(0, FINDINGS_PER_CHECK)
        .map(({ offset, length, severity, title, excerpt }) => {
          const { line, column } = locate(offset);
          return {
            id: `${ID}:${id}:${node.path}:${line}:${column}`,
            severity,
            category,
            title,
            description,
            nodePath: node.path,
            locations: [{ line, column, length, raw: withoutCredentials(excerpt).slice(0, 200) }],
            remediation: { summary: remediation, autofixable: false },
          };
        }),
    );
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
