import { Ajv, type ErrorObject } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { explainSchemaError, keyPathOf } from '../../../sdk/internal/json-document.ts';
import { once } from '../../../sdk/internal/values.ts';
import type { Finding } from '../finding.ts';
import type { Keys } from '../manifest.ts';
import type { Schema } from './build.ts';

const { uri, email, 'date-time': dateTime } = fullFormats;

/** It keeps what it has compiled. Our schemas use nothing in which the drafts differ. */
const compiler = once(
  () =>
    new Ajv({
      allErrors: true,
      verbose: true,
      allowUnionTypes: true,
      strictTypes: false,
      meta: false,
      validateSchema: false,
      formats: { uri, email, 'date-time': dateTime },
    }),
);

/** `under` is where the value is in its file. */
export function checkSchema(schema: Schema, value: unknown, under: Keys = []): Finding[] {
  const validate = compiler().compile(schema);
  if (validate(value)) return [];
  const place = under.length > 0 ? `in \`${under.join('.')}\`, ` : '';
  return (validate.errors ?? [])
    .filter(({ schemaPath }) => !schemaPath.includes('/anyOf/'))
    .map((error) => {
      const { message, fix } = explain(error, schema);
      return { rule: 'agents-schema', keys: [...under, ...keyPathOf(error)], message: place + message, fix };
    });
}

function explain(error: ErrorObject, schema: Schema): { message: string; fix: string } {
  const { keyword, params, data, instancePath } = error;
  const subject = instancePath ? `\`${keyPathOf(error).join('.')}\`` : 'it';
  if (keyword === 'required') return { message: `${subject} has no \`${params.missingProperty}\``, fix: 'Add it.' };
  if (keyword === 'anyOf') {
    const keys = (error.schema as { required: string[] }[]).map(({ required }) => `\`${required}\``);
    return { message: `${subject} needs ${keys.join(' or ')}`, fix: 'Add one.' };
  }
  const { message, fix } = explainSchemaError(error, schema);
  if (keyword === 'additionalProperties') {
    const isMisplaced = String(params.additionalProperty).startsWith('x-');
    return { message, fix: isMisplaced ? 'The schema allows `x-` keys only at the top of a manifest.' : fix };
  }
  // In YAML, a bare 1.0 is a number.
  const wantsText = typeof data === 'number' && (params.type === 'string' || keyword === 'const');
  return { message: instancePath ? message : `it ${message}`, fix: wantsText ? 'Put it in quotes.' : fix };
}
