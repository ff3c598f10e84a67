import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../../../../sdk/internal/values.ts';
import { isPluginManifest } from '../../../../spec/generated/plugin.js';
import { isScanResult } from '../../../../spec/generated/scan-result.js';
import { isSettingsFile } from '../../../../spec/generated/settings.js';
import type { Assertion } from '../../../../spec/index.ts';
import { describeSchemaErrors, type Validator } from '../../../../spec/validator.ts';

export interface Observed {
  status: number | null;
  stdout: string;
  stderr: string;
  /** The project that sm ran in. */
  cwd: string;
  fixtures: string;
}

/** The spec's schemas that describe a whole file. */
const FILE_SCHEMAS = new Map<string | undefined, Validator<unknown>>([
  ['scan-result.schema.json', isScanResult],
  ['project-config.schema.json', isSettingsFile],
  ['plugins-registry.schema.json', isPluginManifest],
]);

/** Why the assertion does not hold, if it does not. */
export function failureOf(assertion: Assertion, observed: Observed): string | undefined {
  const { path = '' } = assertion;
  const unless = (holds: boolean, failure: string) => (holds ? undefined : failure);
  const onlyFile = () => {
    const [file, ...others] = globSync(path, { cwd: observed.cwd });
    if (file === undefined || others.length > 0) throw new Error(`${path} must match exactly one file`);
    return readFileSync(join(observed.cwd, file));
  };
  switch (assertion.type) {
    case 'exit-code':
      return unless(
        observed.status === assertion.value,
        `the exit code is ${observed.status}, not ${assertion.value}: ${observed.stderr.trim()}`,
      );
    case 'json-path':
      return jsonFailure(assertion, JSON.parse(observed.stdout));
    case 'stderr-matches':
      return unless(
        new RegExp(assertion.pattern ?? '').test(observed.stderr),
        `stderr does not match /${assertion.pattern}/`,
      );
    case 'file-exists':
      return unless(globSync(path, { cwd: observed.cwd }).length > 0, `no file matches ${path}`);
    case 'file-contains-verbatim':
      return unless(
        onlyFile().includes(readFileSync(join(observed.fixtures, assertion.fixture ?? ''))),
        `${path} lacks the text of ${assertion.fixture}`,
      );
    case 'file-matches-schema': {
      const validate = FILE_SCHEMAS.get(assertion.schema);
      if (!validate) return `sm cannot check a file against ${assertion.schema}`;
      return validate(JSON.parse(onlyFile().toString()))
        ? undefined
        : `${path}: ${describeSchemaErrors(validate.errors)}`;
    }
  }
}

function jsonFailure(
  { path = '$', greaterThan, lessThan, matches, ...rest }: Assertion,
  document: unknown,
): string | undefined {
  const value = valueAt(document, path.slice(1).match(/[^.[\]'"]+/g) ?? []);
  const holds =
    (!('equals' in rest) || isDeepStrictEqual(value, rest.equals)) &&
    (greaterThan === undefined || Number(value) > greaterThan) &&
    (lessThan === undefined || Number(value) < lessThan) &&
    (matches === undefined || new RegExp(matches).test(String(value)));
  return holds ? undefined : `${path} is ${JSON.stringify(value)}`;
}
