// What can be wrong with an agent's keys.
import type { ClaimProblem, Frontmatter } from 'skill-map-host/sdk';
import { checkFields } from '../shared/fields.ts';
import { readList } from '../shared/lists.ts';
import { isAside } from './components.ts';
import { AGENT, IGNORED_IN_PLUGIN_AGENTS, PLUGIN_AGENT } from './facts.ts';
import type { Home } from './homes.ts';

const READING_TOOLS = /^(Read|Glob|Grep|Skill|WebFetch|WebSearch)$/;
/** Tools come with each release, but all are named in one of these ways. */
const MAY_BE_TOOL = /^(?!All$)[A-Z]|^mcp__|^\*$/;

const A_PAGE: ClaimProblem = {
  type: 'invalid',
  severity: 'info',
  message: 'this file loads as an agent, with no `description`',
  fix: 'Add one, or move it out of agents/.',
};

export function checkAgentFields(frontmatter: Frontmatter, home: Home): ClaimProblem[] {
  if (!home.plugin) return checkFields(frontmatter, AGENT);
  // With none of their keys, it was meant for the agents to read.
  if (isAside(home.rest) && Object.keys(frontmatter).every((key) => !(key in AGENT.fields))) return [A_PAGE];
  const fields = hasCopilotsTools(home) ? { ...PLUGIN_AGENT.fields, tools: {} } : PLUGIN_AGENT.fields;
  return checkFields(frontmatter, { ...PLUGIN_AGENT, fields });
}

/** Copilot loads such a plugin too, and a `.agent.md` names its tools in Copilot's words. */
function hasCopilotsTools({ plugin, rest }: Home): boolean {
  return plugin !== undefined && rest.endsWith('.agent.md');
}

/** Those beyond the type and value of each key. `inFields` is what `checkAgentFields` has found. */
export function agentProblems(frontmatter: Frontmatter, home: Home, inFields: ClaimProblem[]): ClaimProblem[] {
  const hasAdviceForTools = inFields.some(({ key }) => key?.[0] === 'tools');
  return [
    ...(home.plugin ? ignoredKeys(frontmatter) : refusedName(frontmatter)),
    ...(hasAdviceForTools ? [] : noTools(frontmatter, home)),
  ];
}

/** Other platforms load a plugin's agents too, and have their own words for tools. */
function noTools({ tools }: Frontmatter, home: Home): ClaimProblem[] {
  const names = readList(tools);
  if (names.length === 0 || names.some((name) => MAY_BE_TOOL.test(name)) || hasCopilotsTools(home)) return [];
  return [
    {
      type: 'invalid',
      severity: home.plugin ? 'warn' : 'error',
      key: ['tools'],
      message: "none of its `tools` is Claude Code's, which refuses to start such an agent",
      fix: 'Use names such as `Read`, or `[]` for none. Without the key it has all.',
    },
  ];
}

function ignoredKeys(frontmatter: Frontmatter): ClaimProblem[] {
  return IGNORED_IN_PLUGIN_AGENTS.filter((key) => [frontmatter[key] ?? []].flat().length > 0).map((key) => ({
    type: 'invalid',
    severity: isConvenience(key, frontmatter) ? 'info' : 'warn',
    key: [key],
    message: `\`${key}\` has no effect on a plugin's agent`,
    fix: 'Remove it.',
  }));
}

function refusedName({ name }: Frontmatter): ClaimProblem[] {
  if (typeof name !== 'string' || !/^-|:/.test(name)) return [];
  return [
    {
      type: 'invalid',
      severity: 'error',
      key: ['name'],
      message: "an agent's `name` cannot start with `-` or hold `:`",
    },
  ];
}

/** Without it the agent still works: it asks more often, has the session's servers anyway, and changes nothing if it only reads. */
function isConvenience(key: string, { [key]: value, tools }: Frontmatter): boolean {
  const isReadOnly = tools !== undefined && readList(tools).every((tool) => READING_TOOLS.test(tool));
  if (key === 'permissionMode')
    return value === 'default' || value === 'acceptEdits' || (value === 'plan' && isReadOnly);
  return key === 'mcpServers' && Array.isArray(value) && value.every((server) => typeof server === 'string');
}
