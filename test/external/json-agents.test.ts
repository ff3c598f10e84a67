// Our schemas against the published ones, through the real command.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { SHOP } from '../json-agents/manifests.ts';
import { createProject } from '../support/project.ts';
import { readShared, SHARED } from '../support/shared.ts';

const ROOT = 'reference/json-agents';
const published = (path) => readShared(`${ROOT}/${path}`);
const filesIn = (folder) => readdirSync(join(SHARED, ROOT, folder));
const EXAMPLES = filesIn('examples').map((name) => published(`examples/${name}`));

const isBranch = (value) => typeof value === 'object' && value !== null;
const branchesOf = (value) => (isBranch(value) ? [value, ...Object.values(value).flatMap(branchesOf)] : []);

/** Mutants draw on the schema's own keys, choices and bounds, so that they land on both sides of its rules. */
async function mutantsOf(originals, schema, count) {
  const parts = branchesOf(schema);
  const keys = [...parts.flatMap((part) => Object.keys(part.properties ?? {})), 'x-more', 'more', 'constructor'];
  const bounds = parts.flatMap(({ minimum, maximum }) => [minimum, maximum]).filter(Number.isFinite);
  const values = fc.oneof(
    fc.constantFrom(
      null,
      true,
      0,
      -1,
      1.5,
      '',
      '1.0',
      'a b',
      'a@b.example',
      'https://a.example/',
      '2026-02-30T00:00:00Z',
      [],
      {},
      ['a'],
      [{}],
    ),
    fc.constantFrom('a', ...parts.flatMap((part) => part.enum ?? [])),
    fc.constantFrom(1, ...bounds.flatMap((bound) => [bound - 1, bound, bound + 1])),
  );
  const change = fc.tuple(
    fc.constantFrom('remove', 'replace', 'replace', 'add'),
    fc.nat(),
    fc.constantFrom(...keys),
    values,
  );
  const plans = fc.tuple(fc.constantFrom(...originals), fc.array(change, { minLength: 1, maxLength: 2 }));
  return (await fc.sample(fc.noBias(plans), { seed: 8, numRuns: count })).map(([original, changes]) => {
    const mutant = structuredClone(original);
    for (const [kind, place, newKey, value] of changes) {
      const slots = branchesOf(mutant).flatMap((parent) => Object.keys(parent).map((key) => [parent, key]));
      const [parent, key] = slots[place % slots.length] ?? [mutant, newKey];
      if (kind === 'replace') parent[key] = structuredClone(value);
      else if (Array.isArray(parent))
        parent.splice(key, kind === 'remove' ? 1 : 0, ...(kind === 'add' ? [structuredClone(parent[key])] : []));
      else if (kind === 'remove') delete parent[key];
      else parent[newKey] = structuredClone(value);
    }
    return mutant;
  });
}

/** A value that uses every key of a schema. */
function fullest(schema) {
  const type = [schema.type].flat().at(-1);
  if (schema.const ?? schema.enum) return schema.const ?? schema.enum[0];
  if (type === 'object')
    return Object.fromEntries(Object.entries(schema.properties ?? {}).map(([key, part]) => [key, fullest(part)]));
  if (type === 'array') return [fullest(schema.items), fullest(schema.items)];
  if (type === 'integer' || type === 'number') return schema.minimum ?? 1;
  return type === 'boolean'
    ? true
    : ({ uri: 'https://a.example/', 'date-time': '2026-01-05T09:00:00Z' }[schema.format] ?? 'text');
}

async function validate(documents, type) {
  const files = Object.fromEntries(documents.map((document, index) => [`${index}.json`, document]));
  return (await createProject(files).json('agents', 'validate', '--as', type, ...Object.keys(files))).files;
}

async function expectSameVerdicts(documents, schema, ourVerdicts) {
  const isValid = addFormats(new Ajv2020({ strict: false })).compile(schema);
  const theirs = documents.map((document) => isValid(document));
  expect(documents.filter((_document, index) => ourVerdicts[index] !== theirs[index])).toEqual([]);
  for (const verdict of [true, false])
    expect(theirs.filter((one) => one === verdict).length).toBeGreaterThan(documents.length / 25);
}

test('the four examples have no issue', async () => {
  expect((await validate(EXAMPLES, 'manifest')).map(({ issues }) => issues)).toEqual([[], [], [], []]);
});

test.each([
  ['the examples', 'manifest', 'json-agents.json', 4000, EXAMPLES],
  ['a manifest with every key', 'manifest', 'json-agents.json', 2000, [SHOP]],
  ['an envelope', 'envelope', 'message-envelope.json', 500],
  ...filesIn('schema/capabilities').map((name) => [name, 'capability', `capabilities/${name}`, 500]),
])('mutants of %s get the verdict of the published schema', async (_name, type, file, count, originals) => {
  const schema = published(`schema/${file}`);
  const mutants = await mutantsOf(originals ?? [fullest(schema)], schema, count);
  await expectSameVerdicts(
    mutants,
    schema,
    (await validate(mutants, type)).map(({ schemaValid }) => schemaValid),
  );
});

test.each(['audit', 'memory'])('mutants of x-%s get the verdict of the published schema', async (name) => {
  const schema = published(`schema/extensions/${name}.json`);
  const mutants = await mutantsOf([fullest(schema)], schema, 400);
  const files = await validate(
    mutants.map((mutant) => ({ ...SHOP, [`x-${name}`]: mutant })),
    'manifest',
  );
  await expectSameVerdicts(
    mutants,
    schema,
    files.map(({ issues }) => issues.length === 0),
  );
});
