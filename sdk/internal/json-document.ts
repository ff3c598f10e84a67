// JSON that a person wrote: every complaint comes with its line and what to do.
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { describeSchemaError, keyPathOf, type SchemaError, unknownKeyOf } from '../../spec/validator.ts';
import { createLocator } from './locator.ts';
import { didYouMean } from './suggest.ts';
import { isRecord, valueAt } from './values.ts';

export { keyPathOf };

export interface JsonProblem {
  message: string;
  fix: string;
  line: number;
}

export function parseJson(text: string): { value: unknown } | { problem: JsonProblem } {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    return { problem: syntaxProblem(text, (error as Error).message) };
  }
}

function tolerantTree(text: string, errors: ParseError[] = []) {
  try {
    return parseTree(text, errors, { disallowComments: true });
  } catch {
    // Nested too deeply for its recursive parser.
    return undefined;
  }
}

function syntaxProblem(text: string, fallback: string): JsonProblem {
  if (text.trim() === '') return { message: 'the file is empty', fix: 'Put a JSON object in it.', line: 1 };
  const errors: ParseError[] = [];
  tolerantTree(text, errors);
  const [first] = errors;
  const fix = 'Correct the JSON.';
  if (!first) return { message: `not valid JSON: ${fallback}`, fix, line: 1 };
  const lineAt = (offset: number) => createLocator(text)(offset).line;
  const code = printParseErrorCode(first.error);
  if (code === 'InvalidCommentToken') {
    return { message: 'JSON does not allow a comment', fix: 'Remove the comment.', line: lineAt(first.offset) };
  }
  const before = text.slice(0, first.offset).trimEnd();
  if (before.endsWith(',') && /[}\]]/.test(text[first.offset] ?? '')) {
    return {
      message: 'JSON does not allow a trailing comma',
      fix: 'Remove the comma.',
      line: lineAt(before.length - 1),
    };
  }
  if (/['‘’“”]/.test(text[first.offset] ?? '')) {
    return { message: 'JSON needs straight double quotes', fix: 'Use " around strings.', line: lineAt(first.offset) };
  }
  const words = code.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  return { message: `not valid JSON: ${words}`, fix, line: lineAt(first.offset) };
}

/** Returns the line of a value, or of the nearest thing around it that is there. */
export function jsonLineFinder(text: string): (keys: (string | number)[]) => number {
  const locate = createLocator(text);
  let root: ReturnType<typeof parseTree>;
  return (keys) => {
    root ??= tolerantTree(text);
    let node = root;
    for (const key of keys) {
      const child = node && findNodeAtLocation(node, [node.type === 'array' ? Number(key) : String(key)]);
      if (!child) break;
      node = child;
    }
    return locate((node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0).line;
  };
}

export function explainSchemaError(error: SchemaError, schema: object): Omit<JsonProblem, 'line'> {
  const message = describeSchemaError(error);
  const keys = keyPathOf(error);
  const unknownKey = unknownKeyOf(error);
  if (unknownKey !== undefined) {
    const known = knownKeys(schema, keys.slice(0, -1));
    return { message, fix: didYouMean(unknownKey, known) ?? `Remove it. The keys here are ${known.join(', ')}.` };
  }
  if (error.keyword === 'required') return { message, fix: `Add \`${error.params.missingProperty}\`.` };
  if (error.keyword === 'discriminator') {
    const tag = String(error.params.tag);
    const choices = subschemasAt(schema, keys).flatMap((choice) => valueAt(choice, ['properties', tag, 'const']) ?? []);
    return {
      message: `\`${[...keys, tag].join('.')}\` must be one of ${choices.join(', ')}`,
      fix: 'Correct the value.',
    };
  }
  const members = error.params.type === 'object' ? knownKeys(schema, keys) : [];
  return {
    message,
    fix:
      members.length > 0
        ? `Write it as { "${members[0]}": … }; its keys are ${members.join(', ')}.`
        : 'Correct the value.',
  };
}

export function knownKeys(schema: object, keys: string[]): string[] {
  return [...new Set(subschemasAt(schema, keys).flatMap((found) => Object.keys(found.properties ?? {})))];
}

/** The parts of one of our schemas that describe the value at `keys`. */
export function subschemasAt(schema: unknown, keys: string[]): Record<string, unknown>[] {
  if (!isRecord(schema)) return [];
  if (Array.isArray(schema.oneOf)) return schema.oneOf.flatMap((choice) => subschemasAt(choice, keys));
  const [key, ...rest] = keys;
  if (key === undefined) return [schema];
  return subschemasAt(valueAt(schema, ['properties', key]) ?? schema.items ?? schema.additionalProperties, rest);
}
