// The schemas are the one source: their types and validators are generated, so they cannot drift.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Ajv2020, type AnySchemaObject } from 'ajv/dist/2020.js';
import standalone from 'ajv/dist/standalone/index.js';
import { compile } from 'json-schema-to-typescript';

const SCHEMAS = 'spec/schemas';
const GENERATED = 'spec/generated';

export async function generateFromSchemas(): Promise<void> {
  const schemas = readdirSync(SCHEMAS).map((file) => {
    const schema: AnySchemaObject = JSON.parse(readFileSync(`${SCHEMAS}/${file}`, 'utf8'));
    return { file, name: file.replace('.schema.json', ''), title: String(schema.title), schema };
  });
  const shapes = schemas.filter(({ name }) => name !== 'common');
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(GENERATED, { recursive: true });

  const everything = { anyOf: shapes.map(({ file }) => ({ $ref: file })) };
  const options = { cwd: SCHEMAS, bannerComment: '', ignoreMinAndMaxItems: true, format: false };
  const types = await compile(everything, 'AnyShape', options);
  writeFileSync(`${GENERATED}/types.ts`, types.replace(/^export type AnyShape.*$/m, ''));

  const byName = Object.fromEntries(schemas.map(({ file, name, schema }) => [name, { $id: file, ...schema }]));
  const names = schemas.map(({ name }) => `'${name}'`).join(' | ');
  writeFileSync(`${GENERATED}/schemas.js`, `export const schemas = ${JSON.stringify(byName)};\n`);
  writeFileSync(`${GENERATED}/schemas.d.ts`, `export const schemas: Record<${names}, Record<string, unknown>>;\n`);

  const ajv = new Ajv2020({
    allErrors: true,
    discriminator: true,
    allowUnionTypes: true,
    strictRequired: false,
    unicode: false,
    logger: false,
    code: { source: true, esm: true },
  });
  for (const { file, schema } of schemas) ajv.addSchema(schema, file);
  for (const { file, name, title } of shapes) {
    const code = standalone.default(ajv, { [`is${title}`]: file });
    writeFileSync(`${GENERATED}/${name}.js`, withImports(code));
    writeFileSync(
      `${GENERATED}/${name}.d.ts`,
      `export const is${title}: import('../validator.ts').Validator<import('./types.ts').${title}>;\n`,
    );
  }
}

/** ajv writes `require` for its helpers even in ES module output. */
function withImports(code: string): string {
  const helper = 'require("ajv/dist/runtime/equal").default';
  if (!code.includes(helper)) return code;
  return `import { isDeepStrictEqual } from 'node:util';\n${code.replaceAll(helper, 'isDeepStrictEqual')}`;
}
