import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProject, REPOSITORY } from '../support/project.ts';

const EXAMPLES = join(REPOSITORY, 'examples/plugins');

test.each(readdirSync(EXAMPLES))('the example %s passes its tests, and installs from its tarball', async (id) => {
  const project = createProject();
  const dir = join(project.root, id);
  cpSync(join(EXAMPLES, id), dir, { recursive: true });
  const npmManifest = join(dir, 'package.json');
  // What `npm install` would do there, from the copies that this repository has.
  const { dependencies = {} } = existsSync(npmManifest) ? JSON.parse(readFileSync(npmManifest, 'utf8')) : {};
  for (const name of Object.keys(dependencies))
    cpSync(join(REPOSITORY, 'node_modules', name), join(dir, 'node_modules', name), { recursive: true });
  const { code, stdout } = await project.sm('plugins', 'test', id, '--yes');
  expect(code, stdout).toBe(0);

  const { path } = await project.json('plugins', 'pack', id);
  expect(await project.sm('plugins', 'install', path, '--yes')).toMatchObject({ code: 0 });
  expect(await project.plugin(id)).toMatchObject({ status: 'enabled' });
});
