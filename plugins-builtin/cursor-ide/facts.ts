// Checked on 2026-12-21 against the schemas in cursor/plugins (195d935) and stored copies of cursor.com/docs.
// Cursor's loader is not public, so few faults are errors.
import { PLATFORM_FIELDS, STANDARD_FIELDS } from '../agent-skills/facts.ts';
import type { Catalogue } from '../shared/fields.ts';
import type { Shapes } from '../shared/manifest-shapes.ts';

export const PLUGIN = '.cursor-plugin/plugin.json';
export const MARKETPLACE = '.cursor-plugin/marketplace.json';

/** The folders of `.cursor/`. A plugin has the same, unless its manifest names others under these keys. */
export const PARTS = ['rules', 'commands', 'agents', 'skills'] as const;
export type Part = (typeof PARTS)[number];

const GRADES = { severity: 'warn', unknown: 'info' } as const;

export const RULE: Catalogue = {
  noun: 'rule',
  fields: { description: { types: ['text'] }, globs: { types: ['text', 'list'] }, alwaysApply: { types: ['flag'] } },
  ...GRADES,
  meant: { glob: 'globs', applyTo: 'globs', paths: 'globs' },
};

export const AGENT: Catalogue = {
  noun: 'agent',
  fields: {
    name: { types: ['text'] },
    description: { types: ['text'] },
    model: { types: ['text'] },
    readonly: { types: ['flag'] },
    is_background: { types: ['flag'] },
  },
  ...GRADES,
  meant: { background: 'is_background', tools: null },
};

export const SKILL: Catalogue = {
  noun: 'skill',
  fields: {
    ...STANDARD_FIELDS,
    ...PLATFORM_FIELDS,
    'disable-model-invocation': { types: ['flag'] },
    // Cursor's own plugins use these.
    mode: {},
    icon: {},
    color: {},
    reminder: {},
  },
  ...GRADES,
};

export const PLUGIN_NAME = /^[a-z0-9](?:[a-z0-9.-]*[a-z0-9])?$/;
export const PLUGIN_KEYS: Shapes = {
  name: 'text',
  displayName: 'text',
  description: 'text',
  version: 'text',
  author: 'map',
  logo: 'text',
  keywords: 'texts',
  tags: 'texts',
  rules: 'paths',
  commands: 'paths',
  agents: 'paths',
  skills: 'paths',
  hooks: 'any',
  mcpServers: 'any',
  variables: 'map',
};
