import type { Issue } from 'skill-map-host/sdk';
import { createLocator } from '../../sdk/internal/locator.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { checkCapabilities, checkCapabilityDocument } from './checks/capabilities.ts';
import { checkExpressions } from './checks/expressions.ts';
import { checkExtensions } from './checks/extensions.ts';
import { checkGraph } from './checks/graph.ts';
import { checkDuplicateIds, checkUris } from './checks/ids.ts';
import { checkManifestSchema, checkProfiles } from './checks/profiles.ts';
import { checkSecrets } from './checks/secrets.ts';
import { type Finding, SEVERITIES } from './finding.ts';
import { checkSchema } from './schema/check.ts';
import { ENVELOPE } from './schema/envelope.ts';
import type { Source } from './source.ts';

const CHECKS = {
  manifest: [
    checkManifestSchema,
    checkProfiles,
    checkCapabilities,
    checkExtensions,
    checkDuplicateIds,
    checkUris,
    checkGraph,
    checkExpressions,
    checkSecrets,
  ],
  capability: [checkCapabilityDocument],
  envelope: [(value) => checkSchema(ENVELOPE, value)],
} satisfies Record<string, ((value: unknown) => Finding[])[]>;

export type DocumentType = keyof typeof CHECKS;

const MAX_ISSUES = 200;

export function isDocumentType(name: unknown): name is DocumentType {
  return Object.keys(CHECKS).some((type) => type === name);
}

export function guessType({ path, value }: Source): DocumentType {
  const has = (...keys: string[]) => isRecord(value) && keys.some((key) => Object.hasOwn(value, key));
  if (/agents\.\w+$/i.test(path) || has('manifest_version', 'agent', 'profiles')) return 'manifest';
  if (has('from', 'to', 'payload')) return 'envelope';
  return has('id') ? 'capability' : 'manifest';
}

export function checkDocument(source: Source, type: DocumentType): Finding[] {
  const checks = source.value === undefined ? [] : CHECKS[type];
  return [...source.faults(), ...checks.flatMap((check) => check(source.value))];
}

export function isError({ rule }: Finding): boolean {
  return SEVERITIES[rule] === 'error';
}

/** In order of place. If there are too many, errors are kept first. */
export function toIssues({ path, text, offsetOf }: Source, findings: Finding[]): Issue[] {
  const locate = createLocator(text);
  return findings
    .toSorted((a, b) => Number(isError(b)) - Number(isError(a)))
    .slice(0, MAX_ISSUES)
    .map((finding) => ({ ...finding, offset: finding.offset ?? offsetOf(finding.keys) }))
    .sort((a, b) => a.offset - b.offset)
    .map(({ rule, keys, message, fix, offset }) => {
      const { line, column } = locate(offset);
      return {
        ruleId: rule,
        severity: SEVERITIES[rule],
        nodeIds: [path],
        message,
        ...(fix && { fix: { summary: fix } }),
        data: { line, column, ...(keys.length > 0 && { field: keys.join('.') }) },
      };
    });
}
