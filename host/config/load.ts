import { valueAt } from '../../sdk/internal/values.ts';
import { isSettingsFile } from '../../spec/generated/settings.js';
import type { SettingsFile } from '../../spec/index.ts';
import { describeSchemaErrors } from '../../spec/validator.ts';
import { errorCode, SmError } from '../errors.ts';
import type { Layout } from '../files/layout.ts';
import type { Reporter } from '../reporter.ts';
import { DEFAULT_SETTINGS, type PolicySet, type Settings } from './defaults.ts';
import { leaves, merge, nested, type Tree } from './keys.ts';
import { readSettingsFile } from './settings-file.ts';

export type Source = 'default' | 'global' | 'global-local' | 'project' | 'project-local' | 'env' | 'flag';

interface Layer {
  source: Source;
  values: Tree;
  label?: string;
}

export interface Config {
  settings: Settings;
  policySets: PolicySet[];
  sourceOf(key: string): Source;
}

export const SETTINGS_FILE = 'settings.json';
export const LOCAL_SETTINGS_FILE = 'settings.local.json';

export function loadConfig(layout: Layout, env: NodeJS.ProcessEnv, flags: SettingsFile, report: Reporter): Config {
  const fromFile = (source: Source, path: () => string, projectRoot?: string): Layer[] => {
    try {
      const label = layout.display(path());
      const values = readSettingsFile(path(), label, report, projectRoot);
      return values ? [{ source, values, label }] : [];
    } catch (error) {
      if (errorCode(error) !== 'state-symlink') throw error;
      report('warn', `${(error as Error).message}, so it is ignored.`);
      return [];
    }
  };
  const inProject = (source: Source, name: string) =>
    layout.isHome ? [] : fromFile(source, () => layout.statePath(name), layout.root);
  const layers: Layer[] = [
    { source: 'default', values: { ...DEFAULT_SETTINGS } },
    ...fromFile('global', () => layout.userPath(SETTINGS_FILE)),
    ...fromFile('global-local', () => layout.userPath(LOCAL_SETTINGS_FILE)),
    ...inProject('project', SETTINGS_FILE),
    ...inProject('project-local', LOCAL_SETTINGS_FILE),
    { source: 'env', values: fromEnvironment(env) },
    { source: 'flag', values: { ...flags } },
  ];
  const policySets = layers
    .map(({ source, label, values }) => ({
      origin: label ?? source,
      policies: (values as SettingsFile).policies ?? [],
    }))
    .filter(({ policies }) => policies.length > 0);
  const merged = layers.reduce((below, { values }) => merge(below, values), {}) as Settings;
  return {
    settings: { ...merged, policies: policySets.flatMap(({ policies }) => policies) },
    policySets,
    sourceOf: (key) =>
      layers.findLast(({ values }) => valueAt(values, key.split('.')) !== undefined)?.source ?? 'default',
  };
}

/** `scan.maxFileSizeBytes` is `SKILL_MAP_SCAN_MAX_FILE_SIZE_BYTES`. */
function fromEnvironment(env: NodeJS.ProcessEnv): Tree {
  let values: Tree = {};
  for (const key of [...leaves({ ...DEFAULT_SETTINGS }).map(([name]) => name), 'jobs.preambleFile']) {
    const variable = `SKILL_MAP_${key.replace(/\.|(?=[A-Z])/g, '_').toUpperCase()}`;
    const text = env[variable];
    if (!text) continue;
    const setting = nested(key.split('.'), parseSettingValue(key, text));
    if (!isSettingsFile(setting))
      throw new SmError('invalid-settings', `${variable}: ${describeSchemaErrors(isSettingsFile.errors)}`);
    values = merge(values, setting);
  }
  return values;
}

/** JSON where it is JSON, and otherwise the text itself. */
export function parseSettingValue(key: string, text: string): unknown {
  if (typeof valueAt(DEFAULT_SETTINGS, key.split('.')) === 'boolean' && /^[01]$/.test(text)) return text === '1';
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
