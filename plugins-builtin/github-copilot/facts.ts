// Checked on 2026-12-21 against promptFileLocations.ts of microsoft/vscode (0f44607), copies of its promptValidator.ts,
// and custom-agents-configuration.md of github/docs (03e038c). Its editors, CLI and cloud agent differ, so few faults are errors.
import { STANDARD_FIELDS } from '../agent-skills/facts.ts';
import type { Catalogue, Field } from '../shared/fields.ts';

export const REPOSITORY_INSTRUCTIONS = 'copilot-instructions.md';

export const BUILT_IN_AGENTS = new Set(['agent', 'ask', 'edit', 'plan', 'explore']);

const COMMON = {
  name: { types: ['text'] },
  description: { types: ['text'] },
  // VS Code reads any single value as text, and shows `[file]` as it is typed.
  'argument-hint': {},
} satisfies Record<string, Field>;
const INVOCATION = {
  'user-invocable': { types: ['flag'] },
  'disable-model-invocation': { types: ['flag'] },
} satisfies Record<string, Field>;
/** Tools and models that Copilot does not know are ignored by design, so their names are not checked. */
const RUNNING = {
  model: { types: ['text', 'list'] },
  tools: { types: ['text', 'list'] },
} satisfies Record<string, Field>;
const ALLOWING = { allowedTools: 'tools', 'allowed-tools': 'tools' };
const GRADES = { severity: 'warn', unknown: 'info' } as const;

const AGENT: Catalogue = {
  noun: 'agent',
  fields: {
    ...COMMON,
    ...RUNNING,
    ...INVOCATION,
    // GitHub's cloud agent needs it; VS Code does not.
    description: { types: ['text'], required: 'warn' },
    target: { types: ['text'], values: ['vscode', 'github-copilot'] },
    infer: { types: ['flag'] },
    agents: { types: ['list'] },
    // A prompt's key, which does nothing here. As a slip for `agents` it would limit the subagents.
    agent: {},
    handoffs: { types: ['list'] },
    hooks: { types: ['map'] },
    'mcp-servers': { types: ['map'] },
    metadata: { types: ['map'] },
    github: {},
    advancedOptions: {},
    'reasoning-effort': {},
    reasoningEffort: {},
  },
  ...GRADES,
  meant: { ...ALLOWING, disallowedTools: null },
};

const PROMPT: Catalogue = {
  noun: 'prompt',
  fields: { ...COMMON, ...RUNNING, agent: { types: ['text'] }, mode: { types: ['text'] } },
  ...GRADES,
  meant: ALLOWING,
};

const INSTRUCTIONS: Catalogue = {
  noun: 'instructions file',
  fields: {
    name: COMMON.name,
    description: COMMON.description,
    applyTo: { types: ['text', 'list'] },
    excludeAgent: { types: ['text', 'list'] },
  },
  ...GRADES,
  meant: { globs: 'applyTo', paths: 'applyTo', appliesTo: 'applyTo' },
};

export const SKILL: Catalogue = {
  noun: 'skill',
  fields: { ...STANDARD_FIELDS, ...INVOCATION, 'argument-hint': {}, context: {} },
  ...GRADES,
};

export interface FileType {
  suffix: string;
  /** Under `.github/`. */
  folder: string;
  kind: 'agent' | 'command' | 'note';
  catalogue: Catalogue;
  /** Keys that show a file without the suffix to be meant as one. */
  telltales: string[];
}

export const AGENT_FILE: FileType = {
  suffix: '.agent.md',
  folder: 'agents',
  kind: 'agent',
  catalogue: AGENT,
  telltales: [],
};

export const FILE_TYPES: FileType[] = [
  AGENT_FILE,
  { suffix: '.chatmode.md', folder: 'chatmodes', kind: 'agent', catalogue: AGENT, telltales: ['tools', 'model'] },
  {
    suffix: '.prompt.md',
    folder: 'prompts',
    kind: 'command',
    catalogue: PROMPT,
    telltales: ['agent', 'mode', 'tools'],
  },
  { suffix: '.instructions.md', folder: 'instructions', kind: 'note', catalogue: INSTRUCTIONS, telltales: ['applyTo'] },
];
