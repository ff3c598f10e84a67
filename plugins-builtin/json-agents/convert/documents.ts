// Reading and writing the files of every format.
import { dump } from 'js-yaml';
import type { Fields, Manifest } from '../manifest.ts';
import { Refusal, refuseIfAny } from '../refusal.ts';
import type { Schema } from '../schema/build.ts';
import { checkSchema } from '../schema/check.ts';
import { readSource, type Source } from '../source.ts';
import { isAgentUri, parseAgentUri } from '../uri.ts';
import type { Conversion, Input } from './conversion.ts';
import { localId } from './naming.ts';

function parseInput({ path, body }: Input, expected: string): Source {
  if (/\.md$/i.test(path))
    throw new Refusal(
      'invalid-input',
      `${path} is Markdown, not ${expected}.`,
      'For an agent file, use --from claude.',
    );
  const source = readSource(path, body);
  refuseIfAny(source, source.faults(), expected);
  return source;
}

/** `T` is the caller's word for what the schema ensures. */
export function readAs<T>(input: Input, expected: string, schemaFor: (value: unknown) => Schema): T {
  const source = parseInput(input, expected);
  refuseIfAny(source, checkSchema(schemaFor(source.value), source.value), expected);
  return source.value as T;
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function toYaml(value: unknown): string {
  return dump(JSON.parse(JSON.stringify(value)), { lineWidth: -1 });
}

/** Where a format's own fields wait for the way back. */
export function keptAs(format: string, fields: Fields): Fields | undefined {
  return Object.values(fields).some((value) => value !== undefined) ? { [format]: fields } : undefined;
}

export function newManifest(
  { name, description }: { name: string; description?: string | null | undefined },
  { options: { id = localId(name) } }: Conversion,
): Manifest {
  const uri = isAgentUri(id) ? parseAgentUri(id) : {};
  if ('fault' in uri) throw new Refusal('invalid-uri', `The id ${uri.fault}.`);
  return { manifest_version: '1.0', profiles: ['core'], agent: { id, name, description: description ?? undefined } };
}
