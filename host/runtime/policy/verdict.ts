import type { Policy } from '../../../spec/index.ts';
import type { PluginEnvironment, PolicySubject, Verdict } from '../environment.ts';

/** The judge is slow to load, and most projects have no policy. */
export async function verdictOn(
  environment: PluginEnvironment,
  action: Policy['action'],
  plugin: PolicySubject,
  details: Record<string, unknown>,
): Promise<Verdict> {
  if (!environment.config.settings.policies.some((policy) => policy.action === action)) return { audits: [] };
  return (await import('./judge.ts')).judge(environment, action, plugin, details);
}
