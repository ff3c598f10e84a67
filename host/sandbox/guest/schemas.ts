// A plugin's JSON Schemas are its code: they were compiled in the sandbox, and they run here under its limits.
import type { SchemaError, Validator } from '../../../spec/validator.ts';
import { evaluate, library } from './bridge.ts';

const MAX_ERRORS = 100;

let sources: Record<string, string> = {};
const validators = new Map<string, Validator<unknown>>();

export function registerSchemas(compiled: Record<string, string>): void {
  sources = compiled;
}

/** Empty when the value matches, or when the plugin has no schema under this key. */
export function schemaErrors(key: string, value: unknown): SchemaError[] {
  if (!Object.hasOwn(sources, key)) return [];
  const validate = validators.get(key) ?? instantiate(sources[key] ?? '');
  validators.set(key, validate);
  if (validate(value)) return [];
  const errors = (validate.errors ?? []).slice(0, MAX_ERRORS);
  return errors.map(({ instancePath, keyword, message, params }) => ({ instancePath, keyword, message, params }));
}

function instantiate(source: string): Validator<unknown> {
  const module = {} as { exports: Validator<unknown> };
  const run = evaluate(`(function (module, require) {${source}\n})`) as (...args: unknown[]) => void;
  run(module, (helper: string) => library('schema-helpers')[helper]);
  return module.exports;
}
