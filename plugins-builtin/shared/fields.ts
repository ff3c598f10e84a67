// Holds a file's keys to a platform's catalogue of them.
import type { ClaimProblem, Frontmatter, Severity } from 'skill-map-host/sdk';
import { nearest } from '../../sdk/internal/suggest.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { readList } from './lists.ts';

export type ValueType = 'text' | 'number' | 'flag' | 'list' | 'map';

export interface Field {
  /** Any, if left out. */
  types?: ValueType[];
  /** Every value that the platform takes. */
  values?: string[];
  /** Values that are known, of a list that grows with each release: only a near miss is reported. */
  known?: string[];
  /** Whether a value may differ from a known one in its letters' case. */
  ignoresCase?: boolean;
  /** Each item of a list, without what follows it in parentheses, is held to `values` or `known`. */
  isList?: boolean;
  /** Of a wrong value. The default is the catalogue's. */
  severity?: Severity;
  /** Of its absence. */
  required?: Severity;
  maxLength?: number;
  /** What holds without it, so that this value does no harm where it, or its key, is not understood. */
  byDefault?: boolean | string;
}

export interface Catalogue {
  /** As in "this agent". */
  noun: string;
  fields: Record<string, Field>;
  /** Of a wrong type or value. */
  severity: Severity;
  /** Of an unknown key: `error` where the platform refuses the file for one, and `info` where it ignores it. */
  unknown: Severity;
  /** Keys that authors expect to act, each with the key that does, or with null if none does. They are at least warnings. */
  meant?: Record<string, string | null>;
  /** For keys in `meant` that nothing stands for here: the value that asks for what the platform does anyway. */
  ignoredDefaults?: Record<string, boolean>;
  /** Keys that are known and have no effect here, so that no slip is corrected to one. */
  idle?: string[];
  /** Words that the platform takes for true and false. */
  flagWords?: RegExp;
}

const TYPE_NAMES: Record<ValueType, string> = {
  text: 'string',
  number: 'number',
  flag: 'boolean',
  list: 'array',
  map: 'object',
};
const OPPOSITE = /^(dis|no-?|un)/i;

/** With `isWhole` false some keys were lost in reading, so none is called missing. */
export function checkFields(frontmatter: Frontmatter, catalogue: Catalogue, isWhole = true): ClaimProblem[] {
  const { noun, fields } = catalogue;
  const missing = Object.entries(fields).flatMap(([key, { required }]): ClaimProblem[] =>
    required && isWhole && (frontmatter[key] ?? '') === ''
      ? [
          {
            type: 'invalid',
            severity: required,
            key: [key],
            message: `this ${noun} has no \`${key}\``,
            fix: 'Add it to the frontmatter.',
          },
        ]
      : [],
  );
  const present = Object.entries(frontmatter)
    .slice(0, 200)
    .flatMap(([key, value]) => {
      const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
      if (!field) return unknownKey(key, frontmatter, catalogue);
      return value === null || value === '' ? [] : checkValue(key, value, field, catalogue);
    });
  return [...missing, ...present];
}

function unknownKey(
  key: string,
  frontmatter: Frontmatter,
  { noun, fields, unknown, meant = {}, idle = [], ignoredDefaults = {} }: Catalogue,
): ClaimProblem {
  const isMeant = Object.hasOwn(meant, key) && !listsScripts(frontmatter[key]);
  const intended = isMeant ? meant[key] : likelyKey(key, Object.keys(fields));
  // Renaming it would set that key twice, or to no effect.
  const isUnset = typeof intended === 'string' && frontmatter[intended] === undefined && !idle.includes(intended);
  const isFree = isUnset && (isMeant || hasShapeOf(frontmatter[key], fields[intended]));
  const isSure = isFree && !isMeant && isSureSlip(key, intended, frontmatter, Object.keys(fields));
  // Under `modal: true` the author may have meant no model at all.
  const fits = isSure && isKnownValue(frontmatter[key], fields[intended]);
  const isEmptyList = Array.isArray(frontmatter[key]) && frontmatter[key].length === 0;
  const byDefault = isUnset ? fields[intended]?.byDefault : ignoredDefaults[key];
  const changesNothing = isEmptyList || byDefault === frontmatter[key];
  const advice = 'metadata' in fields ? 'Remove it, or move it under `metadata`.' : 'Remove it.';
  return {
    type: 'unknown-field',
    severity: unknown === 'info' && (isMeant || isFree) && !changesNothing ? 'warn' : unknown,
    key: [key],
    message: `\`${key}\` is not a known field of this ${noun}`,
    fix: isFree ? `Did you mean \`${intended}\`?` : advice,
    ...(fits && { renameTo: intended }),
  };
}

/** A list under `agents` is no slip for `agent`, which takes a name, nor a sentence under `handoff` for the list `handoffs`. */
function hasShapeOf(value: unknown, { types }: Field = {}): boolean {
  if (!types) return true;
  if (Array.isArray(value)) return types.includes('list');
  return !(
    typeof value === 'string' &&
    value.includes(' ') &&
    types.every((type) => type === 'list' || type === 'map')
  );
}

/** As under `tools`, where it tells what a skill ships. */
function listsScripts(value: unknown): boolean {
  const items = readList(value);
  return items.length > 0 && items.every((item) => /\w\.(py|sh|[cm]?[jt]s)$/.test(item));
}

function isKnownValue(value: unknown, { values, known, isList }: Field = {}): boolean {
  const choices = values ?? known;
  return isList || !choices || choices.some((choice) => typeof value === 'string' && value.includes(choice));
}

/** Whether `key` can only be a slip for `meant`. A short word that another begins with, as `mode` or `path`, is a word of its own. */
export function isSureSlip(key: string, meant: string, object: Frontmatter, known: string[]): boolean {
  const [shorter = '', longer = ''] = [key, meant].sort((a, b) => a.length - b.length);
  if (longer.startsWith(shorter) && shorter.length < 9) return false;
  const hasOtherReading =
    plain(key) !== plain(meant) &&
    likelyKey(
      key,
      known.filter((other) => other !== meant),
    ) !== undefined;
  const hasRival = Object.keys(object)
    .slice(0, 200)
    .some((other) => other !== key && likelyKey(other, [meant]) && !known.includes(other));
  return !hasOtherReading && !hasRival;
}

function plain(key: string): string {
  return key.toLowerCase().replace(/[-_ ]/g, '');
}

/** Never one that says the opposite: following that advice would turn the file's meaning round. */
export function likelyKey(key: string, keys: string[]): string | undefined {
  const alike = keys.filter((other) => OPPOSITE.test(other) === OPPOSITE.test(key));
  return (
    alike.find((other) => plain(other) === plain(key)) ??
    nearest(key, alike, key.length >= 10 ? 2 : key.length >= 5 ? 1 : 0)
  );
}

export function typeOf(value: unknown): ValueType | undefined {
  if (Array.isArray(value)) return 'list';
  if (isRecord(value)) return 'map';
  return ({ string: 'text', number: 'number', boolean: 'flag' } as Record<string, ValueType>)[typeof value];
}

function checkValue(key: string, value: unknown, field: Field, catalogue: Catalogue): ClaimProblem[] {
  const { types, values, known, isList, maxLength, severity = catalogue.severity } = field;
  const problem = (message: string, fix?: string): ClaimProblem => ({
    type: 'invalid',
    severity: severity === 'warn' && value === field.byDefault ? 'info' : severity,
    key: [key],
    message,
    ...(fix && { fix }),
  });
  const isFlagWord = types?.includes('flag') && typeof value !== 'object' && catalogue.flagWords?.test(String(value));
  if (types && !isFlagWord && !types.some((type) => type === typeOf(value)))
    return [problem(`\`${key}\` must be ${types.map((type) => TYPE_NAMES[type]).join(' or ')}`)];
  if (maxLength && typeof value === 'string' && [...value].length > maxLength)
    return [problem(`\`${key}\` must not have more than ${maxLength} characters`, 'Shorten it.')];
  const items = isList
    ? readList(value).map((item) => item.replace(/\(.*/s, ''))
    : typeof value === 'string'
      ? [value]
      : [];
  const choices = values ?? known ?? [];
  const closest = (item: string) => nearest(item, choices, item.length >= 8 ? 2 : item.length >= 4 ? 1 : 0);
  // Most of the list is in another platform's words.
  const foreign = items.slice(0, 100).filter((item) => !item.includes('__') && !closest(item));
  if (!values && foreign.length > items.length / 2) return [];
  return items.slice(0, 100).flatMap((item) => {
    if (choices.length === 0 || choices.includes(field.ignoresCase ? item.toLowerCase() : item)) return [];
    const close = closest(item);
    if (!close && !values) return [];
    return problem(
      `\`${key}\` does not take \`${item}\``,
      close ? `Did you mean \`${close}\`?` : `It takes ${choices.join(', ')}.`,
    );
  });
}
