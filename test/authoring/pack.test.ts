import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { action, plugin, probe, probed, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const inTarball = (path, file) => execFileSync('tar', ['xzOf', path, `package/${file}`], { encoding: 'utf8' });

async function installElsewhere(tarball, files = {}) {
  const other = createProject(files);
  expect(await other.sm('plugins', 'install', tarball, '--yes')).toMatchObject({ code: 0 });
  return other;
}

test('a created plugin is packed, installed in another project, and runs there', async () => {
  const project = createProject();
  await project.sm('plugins', 'create', 'mine', '--kind', 'rule');
  const { stdout } = await project.sm('plugins', 'pack', 'mine');
  expect(stdout).toBe('skill-map-plugin-mine-0.1.0.tgz\n');
  const tarball = join(project.root, stdout.trim());
  const other = await installElsewhere(tarball, { 'a.md': 'TODO\n' });
  expect((await other.scan()).issues).toMatchObject([{ ruleId: 'mine', nodeIds: ['a.md'] }]);
  const again = await project.json('plugins', 'pack', 'mine', '--out', 'again');
  expect(readFileSync(again.path).equals(readFileSync(tarball))).toBe(true);
});

test('libraries from above the folder are bundled with their licences, and scripts stay behind', async () => {
  const imports = "import shout from '@acme/shout'; import { normalizeTrigger } from 'skill-map-host/sdk';\n";
  const project = createProject({
    'node_modules/@acme/shout/package.json': { name: '@acme/shout', version: '2.0.0', license: 'ISC' },
    'node_modules/@acme/shout/LICENSE': 'The terms of shout.',
    'node_modules/@acme/shout/index.js':
      "const { basename } = require('path'); module.exports = (text) => [basename(text).toUpperCase(), typeof require];",
    ...plugin('loud', {
      'rule.ts': imports + probe("return shout(normalizeTrigger('x/A_b'));"),
      'package.json': {
        name: '@me/loud',
        scripts: { install: 'exit 1' },
        dependencies: { '@acme/shout': '2' },
        license: 'MIT',
      },
    }),
  });
  const { path } = await project.json('plugins', 'pack', 'loud');
  expect(path).toBe(join(project.root, 'me-loud-1.0.0.tgz'));
  expect(JSON.parse(inTarball(path, 'package.json'))).toEqual({
    name: '@me/loud',
    version: '1.0.0',
    license: 'MIT',
    keywords: ['skill-map-plugin'],
    type: 'module',
  });
  expect(inTarball(path, 'THIRD-PARTY-NOTICES.txt')).toBe('@acme/shout 2.0.0 (ISC)\n\nThe terms of shout.\n');
  expect(probed(await (await installElsewhere(path)).scan())).toEqual(['A B', 'function']);
});

test('what the plugin names goes in, and nothing else', async () => {
  const metadata = { mode: 'probabilistic', promptTemplateRef: 'prompt.md', expectedDurationSeconds: 5 };
  const files = {
    'src/action.ts': action('return {};', metadata),
    'src/prompt.md': 'Sum it up.',
    'schemas/report.json': { allOf: [{ $ref: 'report-base.schema.json' }, { $ref: 'more parts.json' }] },
    'schemas/more parts.json': { type: 'object' },
    'sql/001.sql': 'CREATE TABLE seen (path TEXT);',
    'README.md': '# Full',
    ...{ '.env': 'TOKEN=1', 'secrets.json': '{}', 'src/action.test.ts': '' },
  };
  const storage = { mode: 'dedicated', tables: ['seen'], migrations: ['./sql/001.sql'] };
  const project = createProject(
    plugin('full', files, { extensions: ['src/action.ts'], storage, security: { runner: true } }),
  );
  const packed = await project.json('plugins', 'pack', 'full');
  expect(packed.files).toEqual([
    ...['README.md', 'package.json', 'plugin.json', 'schemas/more parts.json', 'schemas/report.json'],
    ...['sql/001.sql', 'src/action.js', 'src/prompt.md'],
  ]);
  const other = await installElsewhere(packed.path);
  await other.sm('plugins', 'grant', 'full', '--yes');
  expect(await other.plugin('full')).toMatchObject({ status: 'enabled' });
});

test.each([
  ['a missing library', `import 'absent';\n${rule('return [];')}`, {}, /rule\.js:1: `absent`.*Install it with npm/],
  [
    'a file outside',
    `import s from '../../../secret.json'; console.log(s);\n${rule('return [];')}`,
    {},
    /secret\.json, which is neither/,
  ],
  [
    "one of Node's modules that has no stand-in",
    `import 'node:test';\n${rule('return [];')}`,
    {},
    /not available in the sandbox/,
  ],
  ['a module that is no extension', 'export default 1;', {}, /not an extension/],
  ['a version that npm refuses', rule('return [];'), { version: 'one' }, /version/],
])('%s stops it', async (_name, source, manifest, cause) => {
  const project = createProject({ 'secret.json': '"s"', ...plugin('bad', { 'rule.js': source }, manifest) });
  expect(await project.sm('plugins', 'pack', 'bad')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(cause),
  });
});

test('a link is neither packed nor written through', async () => {
  const project = createProject({ 'secret.txt': 'kept', ...plugin('linked', { 'rule.js': rule('return [];') }) });
  symlinkSync('secret.txt', join(project.root, 'skill-map-plugin-linked-1.0.0.tgz'));
  expect((await project.sm('plugins', 'pack', 'linked')).stderr).toContain('is a symbolic link');
  expect(project.read('secret.txt')).toBe('kept');
  symlinkSync('../../../secret.txt', join(project.root, '.skill-map/plugins/linked/README.md'));
  expect((await project.sm('plugins', 'pack', 'linked', '--out', 'out')).stderr).toContain(
    'README.md cannot be packed',
  );
});
