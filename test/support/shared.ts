// The specifications' own files and the corpus, for `npm run test:external` and the browser tests only.
import { execFileSync } from 'node:child_process';
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { createProject, REPOSITORY } from './project.ts';

export const SHARED = process.env.SM_SHARED ?? join(REPOSITORY, '..', 'shared');

export const readShared = (path) => JSON.parse(readFileSync(join(SHARED, path), 'utf8'));

export function corpusProject() {
  const project = createProject();
  execFileSync('tar', [
    'xzf',
    join(SHARED, 'corpus/marketplace.tar.gz'),
    '--strip-components=1',
    '--no-same-owner',
    '-C',
    project.root,
  ]);
  return project;
}

const SCHEMAS = 'reference/skill-map/schemas';
const ajv = addFormats(new Ajv2020({ strict: false, allErrors: true }));
for (const file of globSync('**/*.json', { cwd: join(SHARED, SCHEMAS) }))
  ajv.addSchema(readShared(`${SCHEMAS}/${file}`));

/** The complaints of a published skill-map schema, such as `node` or `api/rest-envelope`. */
export function referenceErrors(name, value) {
  const validate = ajv.getSchema(readShared(`${SCHEMAS}/${name}.schema.json`).$id);
  return validate(value) ? [] : validate.errors.slice(0, 5);
}
