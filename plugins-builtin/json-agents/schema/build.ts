// A shorthand for JSON Schema, so that each shape reads like a type.

export type Schema = Record<string, unknown>;
type Shape = Record<string, Schema>;

export const text: Schema = { type: 'string' };
export const textOrNull: Schema = { type: ['string', 'null'] };
export const flag: Schema = { type: 'boolean' };
export const anyObject: Schema = { type: 'object' };
export const uri: Schema = { ...text, format: 'uri' };
export const dateTime: Schema = { ...text, format: 'date-time' };

function range(type: string): (minimum?: number, maximum?: number) => Schema {
  return (minimum, maximum) => ({ type, minimum, maximum });
}

export const integer = range('integer');
export const number = range('number');
export const fraction = number(0, 1);

export const choice = (...values: string[]): Schema => ({ enum: values });
export const listOf = (items: Schema, minItems?: number): Schema => ({ type: 'array', items, minItems });
export const setOf = (items: Schema): Schema => ({ ...listOf({ ...text, ...items }), uniqueItems: true });
export const mapOf = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
export const texts = (...names: string[]): Shape => Object.fromEntries(names.map((name) => [name, text]));

/** An object that may have other keys too. */
export function open(optional: Shape, required: Shape = {}): Schema {
  return { type: 'object', properties: { ...required, ...optional }, required: Object.keys(required) };
}

export function closed(optional: Shape, required: Shape = {}): Schema {
  return { ...open(optional, required), additionalProperties: false };
}

export function withOneOf(keys: string[], schema: Schema): Schema {
  return { ...schema, anyOf: keys.map((key) => ({ required: [key] })) };
}
