// A JSON or YAML file as data, with the place of every key.
import { type JSONPath, visit } from 'jsonc-parser';
import { parseJson } from '../../sdk/internal/json-document.ts';
import { lineStarts } from '../../sdk/internal/locator.ts';
import { isDeeperThan, once } from '../../sdk/internal/values.ts';
import { parseYamlDocuments, yamlFailure, yamlOffsets } from '../../sdk/internal/yaml.ts';
import type { Finding } from './finding.ts';
import type { Keys } from './manifest.ts';

const MAX_DEPTH = 64;

export interface Source {
  path: string;
  text: string;
  /** Undefined when the text does not parse. */
  value: unknown;
  faults(): Finding[];
  /** Of the key, or of the nearest thing around it that is there. */
  offsetOf(keys: Keys): number;
}

export function readSource(path: string, text: string): Source {
  const isYaml = /\.ya?ml$/i.test(path);
  const parsed = isYaml ? readYaml(text) : readJson(text);
  if (!('value' in parsed)) {
    const { line, message, fix } = parsed;
    const fault: Finding = { rule: 'agents-syntax', keys: [], message, fix, offset: lineStarts(text)[line - 1] ?? 0 };
    return { path, text, value: undefined, faults: () => [fault], offsetOf: () => 0 };
  }
  const index = once(() => (isYaml ? { offsets: yamlOffsets(text), repeats: [] } : indexJson(text)));
  const offsetOf = (keys: Keys): number =>
    keys.length === 0 ? 0 : (index().offsets.get(keys.join('\n')) ?? offsetOf(keys.slice(0, -1)));
  return { path, text, value: parsed.value, faults: () => index().repeats, offsetOf };
}

type Parsed = { value: unknown } | { line: number; message: string; fix: string };

function readJson(text: string): Parsed {
  const parsed = parseJson(text);
  if ('problem' in parsed) return parsed.problem;
  return isDeeperThan(parsed.value, MAX_DEPTH)
    ? { line: 1, message: `it is nested more than ${MAX_DEPTH} deep`, fix: 'Flatten it.' }
    : parsed;
}

function readYaml(text: string): Parsed {
  try {
    const [value, ...more] = parseYamlDocuments(text).filter((document) => document !== null);
    if (value === undefined) return { line: 1, message: 'the file is empty', fix: 'Put a manifest in it.' };
    if (more.length === 0) return { value };
    return { line: 1, message: 'the file holds several YAML documents', fix: 'Give each its own file.' };
  } catch (error) {
    const { line, reason } = yamlFailure(error);
    return { line: line + 1, message: `not valid YAML: ${reason}`, fix: 'Correct the YAML.' };
  }
}

/** JSON parsers keep the last of two equal keys, which could drop a list of policies unseen. */
function indexJson(text: string): { offsets: Map<string, number>; repeats: Finding[] } {
  const offsets = new Map<string, number>();
  const repeats: Finding[] = [];
  const open: Set<string>[] = [];
  const onValue = (offset: number, _length: number, _line: number, _column: number, path: () => JSONPath) => {
    const keys = path();
    if (typeof keys.at(-1) === 'number') offsets.set(keys.join('\n'), offset);
  };
  visit(text, {
    onArrayBegin: onValue,
    onLiteralValue: (_value, ...place) => onValue(...place),
    onObjectBegin(...place) {
      open.push(new Set());
      onValue(...place);
    },
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, offset, _length, _line, _column, path) {
      const keys = [...path(), key];
      if (open.at(-1)?.has(key))
        repeats.push({ rule: 'agents-syntax', keys, offset, message: `\`${key}\` is set twice`, fix: 'Remove one.' });
      open.at(-1)?.add(key);
      offsets.set(keys.join('\n'), offset);
    },
  });
  return { offsets, repeats };
}
