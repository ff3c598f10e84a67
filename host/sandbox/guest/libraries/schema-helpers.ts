// What ajv's generated code requires, under the names that it uses.
import * as equal from 'ajv/dist/runtime/equal.js';
import * as formats from 'ajv-formats/dist/formats.js';

const equalHelper = equal.default;

export { equalHelper as 'ajv/dist/runtime/equal', formats as 'ajv-formats/dist/formats' };
