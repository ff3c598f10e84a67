import type { Settings } from '../config/defaults.ts';

const HIDDEN = '[hidden]';

/** What the user hands to a plugin, a rule or the runner can hold a token. The names stay and the values go. */
export function withoutSecrets(settings: Settings): Settings {
  const { plugins, rules, jobs } = settings;
  return {
    ...settings,
    plugins: mapValues(plugins, (plugin) => ({ ...plugin, ...(plugin.config && { config: hide(plugin.config) }) })),
    rules: mapValues(rules, (rule) => ({
      ...hideOptions(rule),
      ...(rule.overrides && { overrides: rule.overrides.map(hideOptions) }),
    })),
    jobs: { ...jobs, runner: jobs.runner.map((word, index) => (index === 0 ? word : HIDDEN)) },
  };
}

function hideOptions<Holder extends { options?: Record<string, unknown> }>(holder: Holder): Holder {
  return holder.options ? { ...holder, options: hide(holder.options) } : holder;
}

function hide(values: Record<string, unknown>): Record<string, string> {
  return mapValues(values, () => HIDDEN);
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
