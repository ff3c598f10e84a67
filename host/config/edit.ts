import { knownKeys } from '../../sdk/internal/json-document.ts';
import { didYouMean } from '../../sdk/internal/suggest.ts';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import { isSettingsFile } from '../../spec/generated/settings.js';
import settingsSchema from '../../spec/schemas/settings.schema.json' with { type: 'json' };
import { describeSchemaErrors } from '../../spec/validator.ts';
import { notFound, SmError } from '../errors.ts';
import { readJsonFile, writeJsonFile } from '../files/json-file.ts';
import type { Layout } from '../files/layout.ts';
import { merge, nested, removeKey, type Tree } from './keys.ts';
import { LOCAL_SETTINGS_FILE, parseSettingValue, SETTINGS_FILE } from './load.ts';
import { keysBeyondProject } from './user-only.ts';

/** The parts of a dotted key that the schema has room for. */
export function checkedKey(key: string): string[] {
  const keys = key.split('.');
  let schema: unknown = settingsSchema;
  for (const [depth, part] of keys.entries()) {
    if (schema === true) break;
    schema = valueAt(schema, ['properties', part]) ?? valueAt(schema, ['additionalProperties']);
    if (schema && part && part !== '__proto__') continue;
    const siblings = knownKeys(settingsSchema, keys.slice(0, depth)).map((name) => keys.with(depth, name).join('.'));
    throw notFound(`There is no setting \`${key}\`.`, didYouMean(key, siblings) ?? '`sm config list` shows them.');
  }
  return keys;
}

export function settingsPath(layout: Layout, local: boolean | undefined): string {
  return layout.statePath(local ? LOCAL_SETTINGS_FILE : SETTINGS_FILE);
}

/** Returns the value as it was understood. */
export function setSetting(layout: Layout, path: string, key: string, text: string): unknown {
  const keys = checkedKey(key);
  const parsed = parseSettingValue(key, text);
  // A list of one may be given without its brackets, and text that looks like a number without its quotes.
  const value = [parsed, text, [text]].find((candidate) => isSettingsFile(nested(keys, candidate))) ?? parsed;
  const change = nested(keys, value);
  if (!isSettingsFile(change)) throw new SmError('invalid-settings', describeSchemaErrors(isSettingsFile.errors));
  const [beyond] = layout.isHome ? [] : keysBeyondProject(change, layout.root);
  if (beyond)
    throw new SmError('user-only-setting', `\`${beyond.key}\` was not changed: ${beyond.why}.`, {
      fix: 'Pass -g to set it for yourself.',
    });
  const current = readForEditing(layout, path);
  removeKey(current, keys);
  layout.createStateFolder();
  writeJsonFile(path, merge(current, change));
  return value;
}

/** False when the file did not set it. */
export function resetSetting(layout: Layout, path: string, key: string): boolean {
  const current = readForEditing(layout, path);
  // A misspelled key in the file can be removed too.
  if (valueAt(current, key.split('.')) === undefined) {
    checkedKey(key);
    return false;
  }
  removeKey(current, key.split('.'), true);
  writeJsonFile(path, current);
  return true;
}

/** Unchecked, so that keys which this release does not know are written back. */
function readForEditing(layout: Layout, path: string): Tree {
  const value = readJsonFile(path, layout.display(path))?.value ?? { schemaVersion: 1 };
  if (isRecord(value)) return value;
  throw new SmError('invalid-settings', `${layout.display(path)}:1: the settings must be a JSON object`);
}
