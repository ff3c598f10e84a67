// What Claude Code knows, as checked against version 2.1.353. `npm run test:external` asks that version itself.

import type { Catalogue, Field } from '../shared/fields.ts';
import { words } from '../shared/names.ts';

/** What Claude Code and its peers answer to without any file. A project's own command of the same name still links. */
export const BUILT_IN_COMMANDS = new Set(
  words(`about add-dir advisor agents allowed-tools android app approvals auth auto-mode-setup autocompact autofix-pr background
  bashes batch bg branch btw bug cd chat checkpoint checkup chrome claude-api clear code-review color commands compact compress config
  context continue copy cost dataviz debug deep-research design-sync desktop diff directory docs doctor editor effort exit export
  extensions extra-usage fast feedback fewer-permission-prompts focus fork goal heapdump help hooks ide init insights
  install-github-app install-slack-app ios keybindings list-agents login logout loop mcp memory mention mobile model new output-style
  passes permissions plan plugin plugin-authoring plugins powerup pr-comments privacy-settings quit radio rc recap release-notes
  reload reload-plugins reload-skills remote-control remote-env rename reset restore resume review rewind routines run run-skill-generator
  sandbox schedule scroll-speed security-review settings setup-bedrock setup-vertex share simplify skills stats status statusline
  stickers stop subtask tasks team-onboarding teleport terminal-setup theme todos tools tp tui ultraplan ultrareview undo update-config
  upgrade usage usage-credits verify vim voice web-setup workflow-authoring workflows`),
);

export const BUILT_IN_AGENTS = new Set(
  words('explore plan general-purpose claude claude-code-guide bash fork statusline-setup'),
);

/** Retired names are here too: they do no harm, and are no misspelling of another. */
export const TOOLS =
  words(`Agent AskUserQuestion Bash BashOutput CronCreate CronDelete CronList Edit EnterPlanMode EnterWorktree
  ExitPlanMode ExitWorktree Glob Grep KillBash KillShell ListAgents ListMcpResourcesTool LS LSP Monitor MultiEdit NotebookEdit
  NotebookRead PowerShell PushNotification Read ReadMcpResourceTool RemoteTrigger ReportFindings ScheduleWakeup SendMessage Skill
  SlashCommand Task TaskCreate TaskGet TaskList TaskOutput TaskStop TaskUpdate TeamCreate TeamDelete TodoRead TodoWrite ToolSearch
  WebFetch WebSearch Workflow Write`);

export const HOOK_EVENTS =
  words(`PreToolUse PostToolUse PostToolUseFailure PostToolBatch PermissionRequest PermissionDenied
  Notification UserPromptSubmit UserPromptExpansion SessionStart SessionEnd Setup Stop StopFailure SubagentStart SubagentStop
  PreCompact PostCompact TeammateIdle TaskCreated TaskCompleted Elicitation ElicitationResult ConfigChange WorktreeCreate
  WorktreeRemove InstructionsLoaded CwdChanged FileChanged MessageDisplay`);

/** Their matchers are held against a tool's name. */
export const TOOL_EVENTS = words('PreToolUse PostToolUse PostToolUseFailure PermissionRequest PermissionDenied');

/** For each type of hook, the keys that it must have. */
export const HOOK_TYPES: Record<string, string[]> = {
  command: ['command'],
  prompt: ['prompt'],
  agent: ['prompt'],
  http: ['url'],
  mcp_tool: ['server', 'tool'],
};

export const REMOTE_SERVER_TYPES = words('http streamable-http sse ws');
export const OTHER_SERVER_TYPES = words('sdk sse-ide ws-ide claudeai-proxy');

/** For each kind of a marketplace entry's `source`, the keys that it must have. */
export const SOURCE_KINDS: Record<string, string[]> = {
  github: ['repo'],
  url: ['url'],
  'git-subdir': ['url', 'path'],
  npm: ['package'],
  pip: ['package'],
  archive: ['url'],
  command: ['command'],
};

export const OPTION_TYPES = words('string number boolean directory file');

export const IMPORT_HOPS = 4;

const TEXT: Field = { types: ['text'] };
const FLAG: Field = { types: ['flag'] };
const NAMES: Field = { types: ['text', 'list'] };
const TOOL_LIST: Field = { ...NAMES, isList: true, known: TOOLS };

/** The skill-map specification's own keys, which every kind may have. */
const SHARED: Record<string, Field> = {
  model: {
    ...TEXT,
    ignoresCase: true,
    known: words('inherit default best sonnet opus haiku fable opusplan sonnet[1m] opus[1m] fable[1m]'),
  },
  effort: { known: words('low medium high xhigh max') },
  background: FLAG,
  hooks: { types: ['map'] },
  metadata: { types: ['map'] },
  ...{ type: {}, author: {}, authors: {}, license: {} },
};

/** A wrong value is passed over, and the file still loads. */
const LENIENT = { severity: 'warn', unknown: 'info', flagWords: /^(true|false|yes|no|on|off|1|0)$/i } as const;

export const SKILL: Catalogue = {
  ...LENIENT,
  noun: 'skill',
  fields: {
    name: { types: ['text', 'number'] },
    description: { types: ['text', 'number'] },
    when_to_use: TEXT,
    'argument-hint': NAMES,
    arguments: NAMES,
    'disable-model-invocation': { ...FLAG, byDefault: false },
    'user-invocable': { ...FLAG, byDefault: true },
    'allowed-tools': TOOL_LIST,
    'disallowed-tools': TOOL_LIST,
    context: { ...TEXT, known: ['fork', 'inline'] },
    agent: TEXT,
    paths: NAMES,
    shell: { ...TEXT, values: ['bash', 'powershell'] },
    compatibility: {},
    ...SHARED,
  },
  meant: { tools: 'allowed-tools', permissionMode: null, maxTurns: null },
};

export const COMMAND: Catalogue = { ...SKILL, noun: 'command', fields: { ...SKILL.fields, args: {} } };

export const AGENT: Catalogue = {
  ...LENIENT,
  noun: 'agent',
  fields: {
    name: { ...TEXT, required: 'error', severity: 'error' },
    description: { ...TEXT, required: 'error', severity: 'error' },
    tools: TOOL_LIST,
    disallowedTools: TOOL_LIST,
    permissionMode: { ...TEXT, values: words('default manual acceptEdits auto dontAsk bypassPermissions plan') },
    maxTurns: { types: ['number'] },
    skills: NAMES,
    mcpServers: {},
    memory: { values: words('user project local'), byDefault: 'none' },
    isolation: { ...TEXT, known: ['worktree', 'remote'] },
    color: { ...TEXT, known: words('red blue green yellow purple orange pink cyan') },
    initialPrompt: TEXT,
    omitClaudeMd: FLAG,
    ...SHARED,
  },
  meant: { allowedTools: 'tools', 'allowed-tools': 'tools', allowed_tools: 'tools' },
};

export const IGNORED_IN_PLUGIN_AGENTS = words('hooks mcpServers permissionMode');

/** A plugin's agent takes its file's name if it has none, and is chosen badly without a description. */
export const PLUGIN_AGENT: Catalogue = {
  ...AGENT,
  fields: { ...AGENT.fields, name: { types: ['text', 'number'] }, description: { ...TEXT, required: 'warn' } },
  idle: IGNORED_IN_PLUGIN_AGENTS,
};

/** The specification's hook in Markdown, which Claude Code does not read. */
export const HOOK: Catalogue = {
  ...LENIENT,
  noun: 'hook',
  fields: {
    name: TEXT,
    description: TEXT,
    event: TEXT,
    condition: {},
    blocking: FLAG,
    idempotent: FLAG,
    ...SHARED,
    hooks: {},
  },
};
