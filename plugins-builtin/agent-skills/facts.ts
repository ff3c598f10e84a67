// Checked on 2026-12-21 against skills-ref/src/skills_ref/validator.py of agentskills/agentskills, commit 00d5a46.
import type { Catalogue, Field } from '../shared/fields.ts';
import { words } from '../shared/names.ts';

export const MAX_NAME = 64;
/** Letters and digits of any script, after NFKC. The name must be in lower case as well. */
export const NAME = /^[\p{L}\p{N}]+(-[\p{L}\p{N}]+)*$/u;

export const STANDARD_FIELDS = {
  name: { types: ['text'], required: 'warn' },
  description: { types: ['text'], required: 'warn', maxLength: 1024 },
  license: {},
  compatibility: { types: ['text'], maxLength: 500 },
  metadata: { types: ['map'] },
  'allowed-tools': { types: ['text', 'list'] },
} satisfies Record<string, Field>;

/** What holds without these keys, on any platform. */
const DEFAULTS: Record<string, boolean> = { 'disable-model-invocation': false, 'user-invocable': true };

/** Keys that act on some platform. In a folder that several read, removing one would change what the skill does. */
export const PLATFORM_FIELDS: Record<string, Field> = Object.fromEntries([
  ...words(
    'agent argument-hint arguments background context disallowed-tools effort hooks model paths shell when_to_use',
  ).map((key) => [key, {}]),
  ...Object.entries(DEFAULTS).map(([key, byDefault]) => [key, { byDefault }]),
]);

/** Those whose author would be surprised that a platform ignores them. */
export const IGNORED_RESTRICTIONS = {
  meant: { 'disable-model-invocation': null, 'disallowed-tools': null, 'user-invocable': null },
  ignoredDefaults: DEFAULTS,
} satisfies Partial<Catalogue>;

export const SKILL: Catalogue = {
  noun: 'skill',
  fields: { ...STANDARD_FIELDS, ...PLATFORM_FIELDS },
  severity: 'warn',
  unknown: 'info',
};
