// What a rule for one file is told beside the file: its options, and the project's configuration for it.
import type { ConfigFile } from '../../../sdk/contexts.ts';
import type { RuleSettings } from '../../../spec/index.ts';
import type { Listing } from '../../files/listing.ts';
import type { ExtensionOf } from '../../runtime/plugin.ts';
import { ruleIdsOf } from '../../runtime/rule-ids.ts';
import { cacheKey } from '../../text/hash.ts';
import { parentOf } from '../../text/paths.ts';
import type { ScanPorts } from '../ports.ts';
import { overrideAt, settingsFor } from '../rule-settings.ts';
import { configFinder, type FoundConfig } from './config-files.ts';

export type FileRule = ExtensionOf<'rule'>;
export type SetupPorts = Pick<ScanPorts, 'files' | 'report' | 'run' | 'settings'>;

export interface Setup {
  /** Changes with the plugin's content and with all of the below. */
  key: string;
  options: Record<string, unknown>;
  ruleOptions: Record<string, Record<string, unknown>>;
  configFile: ConfigFile | undefined;
}

/** Returns the setup for a path. Paths with the same one get the same object, and none where it cannot be read. */
export function setupFinder(rule: FileRule, listing: Listing, ports: SetupPorts): (path: string) => Setup | undefined {
  const { metadata, plugin } = rule;
  const configIn = configFinder(metadata.configFiles ?? [], listing, ports);
  const entries = [...new Set([metadata.id, ...ruleIdsOf(rule)])]
    .map((id): [string, RuleSettings] => [
      id,
      settingsFor(ports.settings, plugin.id, ...(metadata.ruleAliases?.[id] ?? []), id),
    ])
    .filter(([, { options, overrides }]) => options || overrides?.some((override) => override.options));
  const known = new Map<FoundConfig, Map<string, Setup>>();

  return (path) => {
    const config = configIn(parentOf(path));
    if (config instanceof Error) {
      if (!known.has(config)) void ports.run.fail(rule, { ok: false, reason: 'error', message: config.message });
      known.set(config, new Map());
      return undefined;
    }
    const overrides = entries.map(([, entry]) => overrideAt(entry, path, 'options'));
    const choice = overrides
      .map((override, index) => override && entries[index]?.[1].overrides?.indexOf(override))
      .join();
    const setups = known.get(config) ?? new Map<string, Setup>();
    known.set(config, setups);
    if (!setups.has(choice)) {
      const ruleOptions = entries.map(([id, { options }], index) => [id, { ...options, ...overrides[index]?.options }]);
      setups.set(choice, makeSetup(rule, Object.fromEntries(ruleOptions), config, ports));
    }
    return setups.get(choice);
  };
}

function makeSetup(
  rule: FileRule,
  ruleOptions: Setup['ruleOptions'],
  configFile: Setup['configFile'],
  { run }: SetupPorts,
): Setup {
  const [onlyId = '', ...otherIds] = ruleIdsOf(rule);
  // With several ids, each has options of its own, which must not be mixed.
  const options = { ...ruleOptions[rule.metadata.id], ...(otherIds.length === 0 && ruleOptions[onlyId]) };
  const key = cacheKey(run.identityOf(rule), ruleOptions, configFile).slice(0, 16);
  return { key, options, ruleOptions, configFile };
}
