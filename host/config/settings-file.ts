import { explainSchemaError, jsonLineFinder } from '../../sdk/internal/json-document.ts';
import { isSettingsFile } from '../../spec/generated/settings.js';
import settingsSchema from '../../spec/schemas/settings.schema.json' with { type: 'json' };
import { keyPathOf, unknownKeyOf } from '../../spec/validator.ts';
import { SmError } from '../errors.ts';
import { readJsonFile } from '../files/json-file.ts';
import type { Reporter } from '../reporter.ts';
import { removeKey, type Tree } from './keys.ts';
import { keysBeyondProject } from './user-only.ts';

/** An unknown key is ignored with a notice; a wrong value is an error. `projectRoot` marks a file as untrusted. */
export function readSettingsFile(
  path: string,
  label: string,
  report: Reporter,
  projectRoot?: string,
): Tree | undefined {
  const file = readJsonFile(path, label);
  if (!file) return undefined;
  const lineOf = jsonLineFinder(file.text);
  isSettingsFile(file.value);
  for (const error of isSettingsFile.errors ?? []) {
    const keys = keyPathOf(error);
    const { message, fix } = explainSchemaError(error, settingsSchema);
    // A policy that lost a misspelled `where` would mean something else.
    if (unknownKeyOf(error) === undefined || keys[0] === 'policies') {
      throw new SmError('invalid-settings', `${label}:${lineOf(keys)}: ${message}`, { fix });
    }
    report('warn', `${label}:${lineOf(keys)}: ${message} is ignored. ${fix}`);
    removeKey(file.value, keys);
  }
  const values = file.value as Tree;
  for (const { key, why } of projectRoot === undefined ? [] : keysBeyondProject(values, projectRoot)) {
    report('warn', `${label}:${lineOf(key.split('.'))}: \`${key}\` is ignored: ${why}.`);
    removeKey(values, key.split('.'));
  }
  removeKey(values, ['$schema']);
  return values;
}
