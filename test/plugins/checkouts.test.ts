// What git and file managers do to a plugin's folder ends no lock and no grant, and what changes its behaviour does.
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withCrlf, withLf } from '../../host/text/line-ends.ts';
import { commitAll, folderOf, tarballOf } from '../support/packages.ts';
import { plugin, pluginFiles, probe, probed, rule, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const TEA = '.skill-map/plugins/tea';
const security = { env: ['TEA'] };

/** Checks every file out again, as Git for Windows would. */
function checkOutWithCrlf(folder, ...paths) {
  execFileSync('git', ['rm', '-r', '--quiet', '--', ...paths], { cwd: folder });
  execFileSync('git', ['-c', 'core.autocrlf=true', 'reset', '--hard', '--quiet'], { cwd: folder });
}

test('text is what git takes for text', async () => {
  const piece = fc.constantFrom('\n', '\n', 'tea'.repeat(30), 'tea'.repeat(15), '\xe9', '\t', '\x01', '\x1a', '\x7f');
  const ending = fc.constantFrom('', '', '', '\r', '\0');
  const drawn = await fc.sample(fc.tuple(fc.array(piece, { maxLength: 8 }), ending), { seed: 1, numRuns: 300 });
  const samples = drawn.map(([pieces, end]) => Buffer.from(pieces.join('') + end, 'latin1'));
  const folder = folderOf({ ...samples });
  commitAll(folder);
  checkOutWithCrlf(folder, '.');
  const checkedOut = samples.map((_, index) => readFileSync(join(folder, String(index))));
  expect(samples.map(withCrlf)).toEqual(checkedOut);
  expect(checkedOut.map(withLf)).toEqual(samples);
});

describe.concurrent('a locked and granted plugin', () => {
  test('runs the same after a checkout with CRLF and a visit by Finder, and not after a change', async () => {
    const body = `const fs = await import('node:fs');
      return [\`a\nb\`, fs.readdirSync('.').sort(), ...['words.txt', 'table.bin'].map((name) => fs.readFileSync(name, 'utf8'))];`;
    const files = pluginFiles(
      'tea',
      { 'main.js': probe(body), 'words.txt': 'a\r\nb\n', 'table.bin': '\0\r\n' },
      { security },
    );
    const project = createProject({ 'tea.tgz': tarballOf(files) });
    await project.sm('plugins', 'install', './tea.tgz', '--yes');
    project.write({ [`${TEA}/words.txt`]: 'a\nb\n' });
    commitAll(project.root);
    checkOutWithCrlf(project.root, '.skill-map');
    project.write(under(TEA, { '.DS_Store': 'icons', 'Thumbs.db': 'pictures' }));
    expect(project.read(`${TEA}/main.js`)).toContain('a\r\nb');
    // With nothing cached, what runs is made from this checkout.
    execFileSync('rm', ['-r', join(project.home, '.skill-map/cache/plugins')]);
    expect(probed(await project.scan())).toEqual([
      'a\nb',
      ['plugin.json', 'table.bin', 'words.txt'],
      'a\nb\n',
      '\0\r\n',
    ]);

    const changes = {
      'main.js': files['main.js'].replace('a\nb', 'a\r\r\nb'),
      'table.bin': '\0\n',
      'words.txt': 'a\rb\n',
      'x/.DS_Store/more.js': '',
    };
    project.write(under(TEA, changes));
    expect((await project.plugin('tea')).statusReason).toContain(`lock file: ${Object.keys(changes).join(', ')}.`);
    project.remove('.skill-map/plugins.lock.json');
    expect((await project.plugin('tea')).statusReason).toContain('its files have changed since you granted');
  });

  test('can use no file that its hash leaves out', async () => {
    const main = rule('return [];');
    const storage = { mode: 'dedicated', tables: ['t'], migrations: ['.DS_Store'] };
    const project = createProject({
      ...plugin('imports', { 'main.js': `import './.DS_Store';\n${main}`, '.DS_Store': 'globalThis.ran = true;' }),
      ...plugin('links', { 'main.js': `import './lib/a.js';\n${main}`, 'lib/.DS_Store': 'globalThis.ran = true;' }),
      ...plugin('migrates', { 'main.js': main, '.DS_Store': 'CREATE TABLE t (a);' }, { storage }),
      ...under('.skill-map/plugins/hides/node_modules', pluginFiles('hides', { 'main.js': main })),
      ...plugin('globs', {
        'main.js': `require('./lib/' + String('a.js'));\n${main}`,
        'lib/a.js': '',
        'lib/.DS_Store': '\0',
      }),
    });
    symlinkSync('.DS_Store', join(project.root, '.skill-map/plugins/links/lib/a.js'));
    symlinkSync('node_modules/plugin.json', join(project.root, '.skill-map/plugins/hides/plugin.json'));
    const ours = (await project.json('plugins', 'list')).filter(({ path }) => path.startsWith(project.root));
    const refused = expect.stringContaining('is no part of a plugin');
    expect(Object.fromEntries(ours.map(({ id, statusReason }) => [id, statusReason]))).toEqual({
      imports: refused,
      links: refused,
      migrates: refused,
      hides: refused,
      globs: null,
    });
  });
});

describe.concurrent('a lock and a grant of version 0.1.0', () => {
  const FILES = {
    'plugin.json':
      '{"id":"tea","version":"1.0.0","specCompat":"^1.0.0",\n"extensions":["main.js"],"security":{"env":["TEA"]}}\n',
    'main.js': "export default {\r\nid: 'r', kind: 'rule', version: '1.0.0', evaluate: () => [] };\r\n",
    'README.md': 'Both\r\nkinds\n',
    '.DS_Store': 'icons',
  };
  // As that version wrote them for a tarball of these files.
  const contentHash = '9843d8ca18e315c8df5437ecb6672c3206e1500463580e5a6fa4ce6469dcf620';
  const files = {
    '.DS_Store': '04ce686a8565da3cfb36389923ed457c2229d6674f41d7d7c2bbd4c26855a0f3',
    'README.md': 'bada286fe0f5229bb279acd5570113c3f34ff9e23ff96fbc39286e6fa108381d',
    'main.js': 'ea27c61ee96aa9f22c029c860b93163a9c6dfc40dc79bc48a7e3ef739fbe2806',
    'plugin.json': '53b874be6b95b16c9dd65a2bfedd769b21bc11253da6b9bcda431c3f3a0a0e25',
  };

  function storedByRelease() {
    const project = createProject({ ...under(TEA, FILES), 'tea.tgz': tarballOf(FILES) });
    const source = 'file:./tea.tgz';
    const tea = { source, resolved: source, version: '1.0.0', integrity: null, contentHash, files };
    project.write({ '.skill-map/plugins.lock.json': { schemaVersion: 1, plugins: { tea } } });
    const grant = { id: 'tea', security, hashes: [contentHash], grantedAt: '2026-01-01T00:00:00.000Z' };
    project.writeHome({ '.skill-map/grants.json': { schemaVersion: 1, grants: { [join(project.root, TEA)]: grant } } });
    return project;
  }

  test('hold, also through a later checkout, and still end with a change', async () => {
    const project = storedByRelease();
    expect((await project.plugin('tea')).status).toBe('enabled');
    project.write(
      under(TEA, {
        'plugin.json': FILES['plugin.json'].replaceAll('\n', '\r\n'),
        'main.js': FILES['main.js'].replaceAll('\r', ''),
        '.DS_Store': 'other icons',
      }),
    );
    expect((await project.plugin('tea')).status).toBe('enabled');
    project.write({ [`${TEA}/main.js`]: `${FILES['main.js']} ` });
    expect((await project.plugin('tea')).statusReason).toContain('lock file: main.js.');
  });

  test('restore the plugin', async () => {
    const project = storedByRelease();
    project.remove(TEA);
    const { plugins } = await project.json('plugins', 'install');
    expect(plugins).toMatchObject([{ outcome: 'restored', needsGrant: false }]);
    expect((await project.sm('plugins', 'update')).stdout).toContain('up to date');
  });
});
