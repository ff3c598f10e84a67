// An agent is local or remote, and a file whose frontmatter is a list holds several remote ones.
import type { Claim, ClaimProblem, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { attempt, isRecord } from '../../sdk/internal/values.ts';
import { parseYaml } from '../../sdk/internal/yaml.ts';
import { type Catalogue, checkFields } from '../shared/fields.ts';
import { checkFrontmatter, isFenced, verdict } from '../shared/loading.ts';
import { describingFields, type Key } from '../shared/manifests.ts';
import { namesOf, withSigil } from '../shared/names.ts';
import { AGENT_NAME, AGENT_YAML, AUTH_TYPES, COUNTS, DENYING_KEY, LOCAL_AGENT, REMOTE_AGENT } from './facts.ts';
import { asList, checkTools } from './tools.ts';

const CARDS = ['agent_card_url', 'agent_card_json'];

const invalid = (key: Key, message: string, fix?: string): ClaimProblem => ({
  type: 'invalid',
  severity: 'error',
  key,
  message,
  ...(fix && { fix }),
});

export function claimAgent(stem: string, scope: string, agent: Frontmatter, ctx: ProviderContext): Claim {
  const list = listIn(ctx);
  if (list) {
    const names = list.flatMap((item) => (isRecord(item) ? namesOf(item) : [])).slice(0, 32);
    return { kind: 'agent', names: withSigil('@', names, scope), publicFields: {}, ...verdict(checkList(list)) };
  }
  const isRemote = agent.kind === 'remote' || (agent.kind !== 'local' && CARDS.some((key) => key in agent));
  const catalogue = isRemote ? REMOTE_AGENT : LOCAL_AGENT;
  const problems = checkFrontmatter(agent, ctx, catalogue, AGENT_YAML).map((problem) => advised(problem, agent));
  return {
    kind: 'agent',
    names: withSigil('@', namesOf(agent, stem).slice(0, 1), scope),
    // A remote agent has no prompt to show, and may have a key to hide.
    ...(isRemote && { publicFields: describingFields(agent) }),
    ...verdict([...problems, ...checkAgent(agent, catalogue), ...(isRemote ? checkRemote(agent) : checkLocal(agent))]),
  };
}

function listIn({ head, problems }: ProviderContext): unknown[] | undefined {
  if (problems.length === 0 || !isFenced(head)) return undefined;
  const value = attempt(() => parseYaml(head.slice(head.indexOf('\n'), head.lastIndexOf('\n---'))));
  return Array.isArray(value) ? value.slice(0, 100) : undefined;
}

function checkList(list: unknown[]): ClaimProblem[] {
  return list.flatMap((agent, index) =>
    isRecord(agent)
      ? [...checkFields(agent, REMOTE_AGENT), ...checkAgent(agent, REMOTE_AGENT), ...checkRemote(agent)].map(
          (problem) => ({ ...problem, key: [index, ...(problem.key ?? [])] }),
        )
      : invalid([index], 'each item of the list must be a remote agent'),
  );
}

function advised(problem: ClaimProblem, agent: Frontmatter): ClaimProblem {
  const key = String(problem.key?.[0]);
  if (DENYING_KEY.test(key))
    return { ...problem, renameTo: undefined, fix: 'In its place, list under `tools` those that the agent may use.' };
  const isAboutTools = (key === 'tools' && problem.type === 'invalid') || problem.fix === 'Did you mean `tools`?';
  if (!isAboutTools) return problem;
  const list = asList([agent[key]].flat().join(' '));
  return { ...problem, fix: list ? `Write \`tools: ${list}\`.` : "List Gemini CLI's own tool names under `tools`." };
}

function checkAgent(agent: Frontmatter, { fields }: Catalogue): ClaimProblem[] {
  const isEmpty = (key: string) => agent[key] === null || (agent[key] === '' && fields[key]?.types?.[0] !== 'text');
  const problems = Object.keys(fields)
    .filter((key) => isEmpty(key) && !fields[key]?.required)
    .map((key) => invalid([key], `\`${key}\` has no value`, 'Give it one.'));
  const { name } = agent;
  if (typeof name !== 'string' || name === '' || AGENT_NAME.test(name)) return problems;
  const slug = name
    .toLowerCase()
    .trim()
    .replace(/[\s.]+/g, '-');
  const fix = AGENT_NAME.test(slug) ? `Did you mean \`${slug}\`?` : undefined;
  return [...problems, invalid(['name'], '`name` takes only lower-case letters, digits, `-` and `_`', fix)];
}

function checkLocal(agent: Frontmatter): ClaimProblem[] {
  const isWrongCount = (value: unknown) => typeof value === 'number' && !(Number.isInteger(value) && value > 0);
  return [
    ...COUNTS.filter((key) => isWrongCount(agent[key])).map((key) =>
      invalid([key], `\`${key}\` must be a whole number above 0`),
    ),
    ...(Array.isArray(agent.tools) ? checkTools(agent.tools) : []),
    ...Object.entries(isRecord(agent.mcp_servers) ? agent.mcp_servers : {}).flatMap(([name, server]) =>
      checkServer(['mcp_servers', name], server),
    ),
  ];
}

/** YAML makes a number of a bare `8080`, and the loader takes only strings here. */
function checkServer(at: Key, server: unknown): ClaimProblem[] {
  if (!isRecord(server)) return [invalid(at, 'an MCP server must be a set of keys')];
  return ['args', 'env', 'headers'].flatMap((key) => {
    const value = server[key];
    if (value === undefined) return [];
    if (!(key === 'args' ? Array.isArray(value) : isRecord(value)))
      return invalid([...at, key], `\`${key}\` must be ${key === 'args' ? 'a list' : 'a set of keys'}`);
    const isText = Object.values(value ?? {}).every((item) => typeof item === 'string');
    return isText ? [] : invalid([...at, key], `each value of \`${key}\` must be a string`, 'Quote it.');
  });
}

function checkRemote(agent: Frontmatter): ClaimProblem[] {
  const { agent_card_url: url, agent_card_json: json, auth } = agent;
  const problems: ClaimProblem[] = [];
  if (CARDS.filter((key) => key in agent).length !== 1)
    problems.push(invalid(['agent_card_url'], 'a remote agent needs either `agent_card_url` or `agent_card_json`'));
  if (typeof url === 'string' && !/^\s*[a-z][a-z\d+.-]*:\S/i.test(url))
    problems.push(invalid(['agent_card_url'], '`agent_card_url` must be a whole URL'));
  if (typeof json === 'string' && attempt(() => JSON.parse(json)) === undefined)
    problems.push(invalid(['agent_card_json'], '`agent_card_json` is not valid JSON'));
  return [...problems, ...(isRecord(auth) ? checkAuth(auth) : [])];
}

function checkAuth(auth: Frontmatter): ClaimProblem[] {
  const { type, scheme, value } = auth;
  if (!AUTH_TYPES.some((known) => known === type))
    return [invalid(['auth', 'type'], `\`auth.type\` takes ${AUTH_TYPES.join(', ')}`)];
  const forScheme = scheme === 'Bearer' ? ['token'] : scheme === 'Basic' ? ['username', 'password'] : ['value'];
  const needed = type === 'apiKey' ? ['key'] : type === 'http' ? ['scheme', ...(value ? [] : forScheme)] : [];
  const missing = needed.find((key) => !auth[key]);
  return missing ? [invalid(['auth', missing], `this \`auth\` has no \`${missing}\``)] : [];
}
