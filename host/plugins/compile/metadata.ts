// Checks what an extension says about itself.

import { explainSchemaError } from '../../../sdk/internal/json-document.ts';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { isRecord, valueAt } from '../../../sdk/internal/values.ts';
import { isActionMetadata } from '../../../spec/generated/action.js';
import { isExtractorMetadata } from '../../../spec/generated/extractor.js';
import { isFormatterMetadata } from '../../../spec/generated/formatter.js';
import { isHookMetadata } from '../../../spec/generated/hook.js';
import { isProviderMetadata } from '../../../spec/generated/provider.js';
import { isRuleMetadata } from '../../../spec/generated/rule.js';
import action from '../../../spec/schemas/action.schema.json' with { type: 'json' };
import extractor from '../../../spec/schemas/extractor.schema.json' with { type: 'json' };
import formatter from '../../../spec/schemas/formatter.schema.json' with { type: 'json' };
import hook from '../../../spec/schemas/hook.schema.json' with { type: 'json' };
import provider from '../../../spec/schemas/provider.schema.json' with { type: 'json' };
import rule from '../../../spec/schemas/rule.schema.json' with { type: 'json' };
import { keyPathOf, type Validator } from '../../../spec/validator.ts';
import {
  type Diagnostic,
  type ExtensionFacts,
  type ExtensionKind,
  isFileRule,
  type Metadata,
  problem,
} from '../../runtime/plugin.ts';
import { HOST_RULE_IDS, ruleIdsOf } from '../../runtime/rule-ids.ts';

const KINDS: Record<ExtensionKind, { validate: Validator<Metadata>; schema: object; method: string }> = {
  provider: { validate: isProviderMetadata, schema: provider, method: 'classify' },
  extractor: { validate: isExtractorMetadata, schema: extractor, method: 'extract' },
  rule: { validate: isRuleMetadata, schema: rule, method: 'evaluate' },
  formatter: { validate: isFormatterMetadata, schema: formatter, method: 'format' },
  action: { validate: isActionMetadata, schema: action, method: 'run' },
  hook: { validate: isHookMetadata, schema: hook, method: 'on' },
};

const RENAMED_KINDS = new Map([
  ['detector', 'extractor'],
  ['adapter', 'provider'],
  ['renderer', 'formatter'],
  ['audit', 'rule'],
]);

type Complain = (code: string, message: string, fix: string, key?: string) => void;

/** `source` is the extension's file, in which the line of a faulty key is looked up. */
export function checkMetadata(
  described: unknown,
  pluginId: string,
  file: string,
  source: string,
): ExtensionFacts | Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const complain: Complain = (code, message, fix, key) =>
    diagnostics.push(problem(code, message, fix, file, lineOfKey(source, key)));
  const metadata = valueAt(described, ['metadata']);
  const listed = valueAt(described, ['methods']);
  const methods = Array.isArray(listed) ? listed.map(String) : [];
  if (!isRecord(metadata)) {
    complain(
      'no-default-export',
      'its default export is not an extension',
      'Use `export default { id, kind, version, … }`.',
    );
    return diagnostics;
  }
  const kind = typeof metadata.kind === 'string' ? metadata.kind : '';
  if (!Object.hasOwn(KINDS, kind)) {
    complainOfKind(kind, complain);
    return diagnostics;
  }
  const { validate, schema, method } = KINDS[kind as ExtensionKind];
  const isValid = validate(metadata);
  for (const error of (validate.errors ?? []).slice(0, 20)) {
    const { message, fix } = explainSchemaError(error, schema);
    const keys = keyPathOf(error);
    const allowed = error.params.allowedValues as string[] | undefined;
    const suggestion = allowed && didYouMean(String(valueAt(metadata, keys)), allowed);
    complain(
      'extension-invalid',
      `invalid ${kind}: ${message}`,
      suggestion ?? fix,
      keys.findLast((key) => !/^\d+$/.test(key)),
    );
  }
  const checksFiles = isFileRule({ metadata, methods });
  if (checksFiles && metadata.mode === 'probabilistic')
    complain(
      'extension-invalid',
      '`checkFile` runs in every scan, so it cannot call a model',
      'Use `evaluate`.',
      'mode',
    );
  if (!methods.includes(method) && !checksFiles && !(kind === 'action' && metadata.mode === 'probabilistic')) {
    complain(
      'method-missing',
      `the ${kind} has no \`${method}\` method`,
      `Add ${kind === 'rule' ? '`checkFile(ctx)` or ' : ''}\`${method}(${kind === 'provider' ? 'path' : 'ctx'})\`.`,
    );
  }
  if (isValid) checkMeaning(metadata, pluginId, complain);
  return isValid && diagnostics.length === 0 ? { file, metadata, methods } : diagnostics;
}

function complainOfKind(kind: string, complain: Complain): void {
  const successor = RENAMED_KINDS.get(kind);
  if (successor) {
    const fix = `Change it to \`${successor}\`, with the method \`${KINDS[successor as ExtensionKind].method}\`.`;
    complain('extension-invalid', `\`${kind}\` is a kind of spec 0.2`, fix, 'kind');
    return;
  }
  const kinds = Object.keys(KINDS);
  complain(
    'kind-unknown',
    `\`kind\` must be one of ${kinds.join(', ')}`,
    didYouMean(kind, kinds) ?? 'Set `kind`.',
    'kind',
  );
}

function checkMeaning(metadata: Metadata, pluginId: string, complain: Complain): void {
  const invalid = (message: string, fix: string, key: string) => complain('extension-invalid', message, fix, key);
  if (metadata.pluginId !== undefined && metadata.pluginId !== pluginId) {
    invalid(
      `\`pluginId\` is \`${metadata.pluginId}\`, but the plugin is \`${pluginId}\``,
      'Remove `pluginId`.',
      'pluginId',
    );
  }
  if (metadata.kind === 'rule') {
    const reserved = ruleIdsOf({ metadata }).find((id) => HOST_RULE_IDS.has(id));
    if (reserved) invalid(`the rule id \`${reserved}\` belongs to sm itself`, 'Choose another id.', 'id');
  }
  if (metadata.kind !== 'action') return;
  if (metadata.mode === 'deterministic' && metadata.promptTemplateRef !== undefined) {
    invalid(
      'a deterministic action has no prompt',
      'Remove `promptTemplateRef`, or change `mode`.',
      'promptTemplateRef',
    );
  }
  for (const key of metadata.mode === 'probabilistic'
    ? (['promptTemplateRef', 'expectedDurationSeconds'] as const)
    : []) {
    if (metadata[key] === undefined) invalid(`a probabilistic action must have \`${key}\``, `Add \`${key}\`.`, 'mode');
  }
}

/** The key's first use after the default export begins, or else that line. */
export function lineOfKey(source: string, key: string | undefined): number {
  const lines = source.split('\n');
  const start = Math.max(
    0,
    lines.findIndex((line) => /export default|module\.exports/.test(line)),
  );
  const usesKey = (line: string) =>
    key !== undefined && /^[\w-]+$/.test(key) && new RegExp(`\\b${key}['"]?\\s*:`).test(line);
  const after = lines.findIndex((line, index) => index >= start && usesKey(line));
  const found = after >= 0 ? after : lines.findIndex(usesKey);
  return (found >= 0 ? found : start) + 1;
}
