// Threat: a project's settings loosen the user's. Each file is judged alone, and any of them can refuse.
import { decide } from '../../../sdk/internal/policy/decide.ts';
import { valueAt } from '../../../sdk/internal/values.ts';
import type { Policy } from '../../../spec/index.ts';
import type { Config } from '../../config/load.ts';
import type { PluginEnvironment, PolicySubject, Verdict } from '../environment.ts';
import { policyContext } from './context.ts';
import { mistakesIn } from './mistakes.ts';

type Action = Policy['action'];

/** What a notice names. For a request it is the origin, since the rest of an address is often a secret. */
const SUBJECTS: Partial<Record<Action, string[]>> = {
  'plugin.install': ['package', 'name'],
  'network.fetch': ['request', 'origin'],
  'env.read': ['env', 'name'],
  'file.read': ['file', 'path'],
};

export async function judge(
  environment: PluginEnvironment,
  action: Action,
  plugin: PolicySubject,
  details: Record<string, unknown>,
): Promise<Verdict> {
  const context = policyContext(action, plugin, details);
  const subject = SUBJECTS[action] && valueAt(details, SUBJECTS[action]);
  const deed = `plugin ${plugin.id} asks for ${action}${subject ? ` of ${subject}` : ''}`;
  const verdict: Verdict = { audits: [] };
  for (const { origin, policies } of environment.config.policySets) {
    const tell = (policy: Policy, text: string) => tellOnce(environment, `${origin}: policy \`${policy.id}\`: ${text}`);
    for (const policy of policies.filter((candidate) => candidate.action === action))
      for (const mistake of mistakesIn(policy)) tell(policy, mistake);
    const { matched, refusal } = decide(policies, action, context);
    if (refusal) verdict.refusal ??= `${origin}: ${refusal}`;
    for (const policy of matched) {
      if (policy.effect === 'notify') tell(policy, deed);
      if (policy.effect === 'notify' || policy.effect === 'audit') verdict.audits.push(policy.id);
    }
  }
  // A capability keeps its own record. Installing and loading happen outside any call.
  if (action.startsWith('plugin.')) await recordAudits(environment, action, plugin, verdict.audits);
  return verdict;
}

const told = new WeakMap<Config, Set<string>>();

function tellOnce({ config, report }: PluginEnvironment, notice: string): void {
  const notices = told.get(config) ?? new Set();
  if (!notices.has(notice)) report('warn', notice);
  told.set(config, notices.add(notice));
}

async function recordAudits(
  { storage }: PluginEnvironment,
  action: Action,
  { id, manifest }: PolicySubject,
  audits: string[],
): Promise<void> {
  if (audits.length === 0) return;
  const { savePluginRecords } = await import('../../store/plugin-records.ts');
  const use = { pluginId: id, capability: action, subject: manifest?.version ?? '', count: 1, lastAt: Date.now() };
  const reason = `policy ${audits.join(', ')}`;
  savePluginRecords(await storage.database(), [{ ...use, outcome: 'audited', reason }], []);
}
