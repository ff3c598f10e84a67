// Threat: a plugin reads the user's tokens, or a secret that it may read ends up in a log.
import { isRecord } from '../../../sdk/internal/values.ts';
import type { Plugin } from '../plugin.ts';
import type { Caller } from './caller.ts';
import type { Permission } from './permission.ts';

export const envPermission: Permission = {
  key: 'env',
  entries: ({ env = [] }) => env,
  explain: (names) => `read these environment variables, which may hold secrets: ${names.join(', ')}`,
};

export interface GrantedVariables {
  values: Record<string, string>;
  /** For each granted name, what the policies say. */
  verdicts: Map<string, { refusal?: string; audits: string[] }>;
}

/** Only these values are sent to the plugin's process. */
export async function grantedVariables(caller: Caller): Promise<GrantedVariables> {
  const granted: GrantedVariables = { values: {}, verdicts: new Map() };
  for (const name of caller.isOfKind('hook', 'action') ? (caller.granted.env ?? []) : []) {
    const verdict = await caller.judge('env.read', { env: { name } });
    const value = caller.environment.env[name];
    granted.verdicts.set(name, verdict);
    if (!verdict.refusal && typeof value === 'string') granted.values[name] = value;
  }
  return granted;
}

export function noteVariableRead(caller: Caller, name: string, { verdicts }: GrantedVariables): void {
  const verdict = verdicts.get(name);
  for (const policy of verdict?.audits ?? []) caller.record('env', name, 'audited', `policy ${policy}`);
  const refusal = verdict
    ? verdict.refusal
    : `${name} is not in \`security.env\`, which gives variables to hooks and actions.`;
  caller.record('env', name, refusal ? 'refused' : 'allowed', refusal);
  if (verdict?.refusal) caller.environment.report('warn', `plugin ${caller.extension.plugin.id}: ${verdict.refusal}`);
}

export interface Redactor {
  (text: string): string;
  deeply<T>(value: T): T;
}

/** Shorter values, such as `1` or `true`, are not secrets and would match all over. */
const SHORTEST_SECRET = 6;

/** Hides the values of a plugin's variables in whatever it says. It guards against slips, not against a plugin that encodes them. */
export function redactor(plugin: Plugin, env: NodeJS.ProcessEnv): Redactor {
  const secrets = (plugin.manifest?.security?.env ?? [])
    .flatMap((name) => spellingsOf(env[name]).map((text) => ({ name, text })))
    .filter(({ text }) => text.length >= SHORTEST_SECRET)
    .sort((a, b) => b.text.length - a.text.length);
  const redact = (text: string) =>
    secrets.reduce((hidden, secret) => hidden.replaceAll(secret.text, `[${secret.name}]`), text);
  const deeply = (value: unknown): unknown => {
    if (typeof value === 'string') return redact(value);
    if (Array.isArray(value)) return value.map(deeply);
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [redact(key), deeply(item)]))
      : value;
  };
  return Object.assign(redact, { deeply: <T>(value: T) => (secrets.length > 0 ? (deeply(value) as T) : value) });
}

function spellingsOf(value: unknown): string[] {
  if (typeof value !== 'string') return [];
  const url = URL.parse(value);
  // In a webhook's address, the secret is the part after the host.
  const urlParts = url?.host
    ? [url.href, url.pathname + url.search, url.pathname, url.password, ...url.searchParams.values()]
    : [];
  return [
    value,
    value.toLowerCase(),
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(value.toWellFormed()),
    ...urlParts,
  ];
}
