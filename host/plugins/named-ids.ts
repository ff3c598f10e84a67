// The ids by which flags and settings name rules, providers and plugins. A misspelled one must not make a gate pass.
import { didYouMean } from '../../sdk/internal/suggest.ts';
import type { Settings } from '../config/defaults.ts';
import { SmError } from '../errors.ts';
import type { Reporter } from '../reporter.ts';
import type { Plugin } from '../runtime/plugin.ts';
import { HOST_RULE_IDS, ruleIdsOf } from '../runtime/rule-ids.ts';

export interface UnknownId {
  setting: 'providers' | 'rules' | 'plugins';
  message: string;
  suggestion: string | undefined;
}

/** For each name of a rule, short or qualified, the ids of the issues that it stands for. */
export function ruleIdsByName(plugins: Plugin[]): Map<string, string[]> {
  const idsByName = new Map([...HOST_RULE_IDS].map((id) => [id, [id]]));
  for (const { plugin, metadata } of plugins.flatMap(({ extensions }) => extensions)) {
    if (metadata.kind !== 'rule') continue;
    const emitted = ruleIdsOf({ metadata });
    for (const name of [...emitted, metadata.id]) {
      const ids = (emitted.includes(name) ? [name] : emitted).map((id) => `${plugin.id}/${id}`);
      idsByName.set(name, ids).set(`${plugin.id}/${name}`, ids);
    }
    for (const [id, aliases] of Object.entries(metadata.ruleAliases ?? {}))
      for (const name of aliases.flatMap((alias) => [alias, `${plugin.id}/${alias}`]))
        if (!idsByName.has(name)) idsByName.set(name, [`${plugin.id}/${id}`]);
  }
  return idsByName;
}

export function unknownIdsIn(settings: Settings, plugins: Plugin[]): UnknownId[] {
  const extensions = plugins.flatMap((plugin) => plugin.extensions);
  const providers = extensions.flatMap(({ id, metadata }) => (metadata.kind === 'provider' ? [metadata.id, id] : []));
  const check = (setting: UnknownId['setting'], named: string[], known: string[]) =>
    named
      .filter((id) => !known.includes(id))
      .map((id) => ({
        setting,
        message: `the \`${setting}\` setting names \`${id}\`, which no loaded plugin has.`,
        suggestion: didYouMean(id, known),
      }));
  return [
    ...check('providers', settings.providers, providers),
    ...check('rules', Object.keys(settings.rules), [...ruleIdsByName(plugins).keys()]),
    ...check(
      'plugins',
      Object.keys(settings.plugins),
      [...plugins, ...extensions].map(({ id }) => id),
    ),
  ];
}

export function describeUnknownId({ message, suggestion }: UnknownId): string {
  return suggestion ? `${message} ${suggestion}` : message;
}

/** Settings may name what another project or machine has, so only a likely slip is pointed out. `sm doctor` lists all. */
export function checkNamedIds(plugins: Plugin[], settings: Settings, isAllLoaded: boolean, report: Reporter): void {
  for (const unknown of unknownIdsIn(settings, plugins)) {
    const { setting, message, suggestion } = unknown;
    if (setting === 'providers' && isAllLoaded)
      throw new SmError('invalid-settings', message, { fix: suggestion ?? 'Install its plugin, or remove it there.' });
    if (setting === 'providers' || suggestion) report('warn', describeUnknownId(unknown));
  }
}
