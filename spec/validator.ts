/** One complaint of a compiled JSON Schema, in ajv's shape. */
export interface SchemaError {
  instancePath: string;
  keyword: string;
  message?: string;
  params: Record<string, unknown>;
}

export interface Validator<T> {
  (value: unknown): value is T;
  errors?: SchemaError[] | null;
}

/** The keys that lead to the value which the error is about. */
export function keyPathOf(error: SchemaError): string[] {
  const keys = error.instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const unknownKey = unknownKeyOf(error);
  return unknownKey === undefined ? keys : [...keys, unknownKey];
}

export function unknownKeyOf({ params }: SchemaError): string | undefined {
  const key = params.additionalProperty ?? params.unevaluatedProperty;
  return typeof key === 'string' ? key : undefined;
}

export function describeSchemaError(error: SchemaError): string {
  const place = keyPathOf(error).join('.');
  if (unknownKeyOf(error) !== undefined) return `unknown key \`${place}\``;
  const subject = place ? `\`${place}\` ` : '';
  const { allowedValues, allowedValue, type } = error.params;
  if (Array.isArray(allowedValues)) return `${subject}must be one of ${allowedValues.map(String).join(', ')}`;
  if (error.keyword === 'const') return `${subject}must be ${JSON.stringify(allowedValue)}`;
  if (error.keyword === 'type') return `${subject}must be ${String(type).replaceAll(',', ' or ')}`;
  if (error.keyword === 'false schema') return `${subject}cannot be set`;
  return `${subject}${error.message ?? 'is not valid'}`;
}

export function describeSchemaErrors(errors: SchemaError[] | null | undefined): string {
  return [...new Set((errors ?? []).slice(0, 20).map(describeSchemaError))].slice(0, 5).join('; ');
}
