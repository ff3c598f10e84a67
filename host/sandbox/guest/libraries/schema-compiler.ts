// Compiles a plugin's schema to plain code. It is run as an action, since a schema can make the compiler hang.
import { Ajv, type AnySchemaObject } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import standalone from 'ajv/dist/standalone/index.js';
import addFormats from 'ajv-formats';

interface Input {
  /** The first is the one to compile, and the others are those that it refers to. */
  schemas: AnySchemaObject[];
}

export default {
  run({ schemas }: Input): string {
    const [root = {}] = schemas;
    const Compiler = String(root.$schema).includes('draft-0') ? Ajv : Ajv2020;
    // Without `unicode`, lengths need no helper, and the common schema runs with no library loaded.
    const ajv = new Compiler({ allErrors: true, strict: false, unicode: false, logger: false, code: { source: true } });
    addFormats.default(ajv);
    ajv.addSchema(schemas.map(({ $schema: _dialect, ...schema }) => schema));
    return standalone.default(ajv, ajv.getSchema(String(root.$id)));
  },
};
