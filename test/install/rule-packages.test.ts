// How rule packages are fetched, locked and refused. Their rules and dependencies are made up; the engine is real.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { listen } from '../support/http.ts';
import { commitAll, folderOf, lockOf, teaPackage } from '../support/packages.ts';
import { createProject, temporaryFolder } from '../support/project.ts';
import { engineOf, startRegistry } from '../support/registry.ts';
import { issuesOf } from '../support/results.ts';

const LOCK = '.skill-map/plugins.lock.json';
const marks = temporaryFolder();
let registry;

const user = (files = {}) => registry.serve(createProject(files));
const pluginsIn = (project) =>
  project.has('.skill-map/plugins') ? readdirSync(join(project.root, '.skill-map/plugins')) : [];

/** Publishes a markdownlint rule that reports the value of `body`. */
function addRule(word, body, manifest = {}, files = {}) {
  const name = `markdownlint-rule-${word}`;
  const code = `module.exports = { names: ['${word}'], description: 'It says', tags: ['drinks'], parser: 'none',
    function(params, onError) { onError({ lineNumber: 1, detail: String((() => { ${body} })()) }); } };`;
  registry.add({ name, version: '1.0.0', ...manifest }, { 'index.js': code, ...files });
  return name;
}

function addLibrary(name, version, manifest = {}, files = {}) {
  registry.add({ name, version, ...manifest }, { 'index.js': `module.exports = '${version}';`, ...files });
  return { dependencies: { [name]: '^1.0.0' } };
}

beforeAll(async () => {
  registry = await startRegistry();
  registry.seed(engineOf('markdownlint'));
});

describe('an installed rule package', () => {
  const found = async (project) => issuesOf(await project.scan());
  const SAID = ['a.md:1 tea: It says [1.0.0,oolong,ENOENT,ENOENT,ENOENT]'];
  let project;
  let lock;

  beforeAll(async () => {
    const scripts = Object.fromEntries(
      ['preinstall', 'install', 'postinstall', 'prepare'].map((name) => [name, `touch ${marks}/${name}`]),
    );
    project = user({ 'a.md': '# A\n', 'secret.txt': 'TOP-SECRET' });
    const paths = ['secret.txt', '../../../../../secret.txt', join(project.root, 'secret.txt')];
    const body = `const read = (path) => { try { return require('fs').readFileSync(path, 'utf8'); } catch (error) { return error.code; } };
      return [require('leaf'), read(__dirname + '/words.txt'), ...${JSON.stringify(paths)}.map(read)];`;
    addRule(
      'tea',
      body,
      { scripts, ...addLibrary('leaf', '1.0.0', { scripts, license: 'ISC' }) },
      { 'words.txt': 'oolong' },
    );
    const installed = await project.sm('plugins', 'install', 'markdownlint-rule-tea', '--as', 'teas');
    expect(installed.code, installed.stderr).toBe(0);
    lock = lockOf(project.root);
  });

  test('ran no script, needs no grant, and reads its own files alone', async () => {
    expect(readdirSync(marks)).toEqual([]);
    expect(await found(project)).toEqual(SAID);
  });

  test('is kept as a bundle and its notices, with every tarball locked', () => {
    const files = readdirSync(join(project.root, '.skill-map/plugins/teas'));
    expect(files.sort()).toEqual(['THIRD-PARTY-NOTICES.txt', 'plugin.json', 'rules.js']);
    expect(project.read('.skill-map/plugins/teas/THIRD-PARTY-NOTICES.txt')).toContain('leaf');
    const { dependencies } = lock.plugins.teas.rules;
    expect(dependencies['node_modules/leaf'].resolved).toBe('leaf@1.0.0');
    expect(Object.values(dependencies).filter(({ integrity }) => !/^sha512-/.test(integrity))).toEqual([]);
  });

  test('stays as it was when an update is killed', async () => {
    addLibrary('leaf', '1.1.0');
    const { child, done } = project.start(['plugins', 'update', 'teas']);
    const kill = ({ url }) => url.endsWith('leaf-1.1.0.tgz') && child.kill('SIGKILL');
    registry.server.prependListener('request', kill);
    expect((await done).code).toBe(null);
    registry.server.off('request', kill);
    expect(await found(project)).toEqual(SAID);
    expect([lockOf(project.root), pluginsIn(project)]).toEqual([lock, ['teas']]);
  });

  test('is restored from the lock alone to the same bytes, though a dependency has a newer version', async () => {
    addLibrary('leaf', '1.1.0');
    const teammate = user({ [LOCK]: lock });
    expect(await teammate.sm('plugins', 'install')).toMatchObject({ code: 0 });
    const bundle = '.skill-map/plugins/teas/rules.js';
    expect(teammate.read(bundle) === project.read(bundle)).toBe(true);
    expect(lockOf(teammate.root)).toEqual(lock);
  });

  test.each([
    ['a place outside', '../../../../escaped', {}, 2],
    ['a place that climbs', 'node_modules/../../../../../escaped', {}, 2],
    ['a folder as a version', 'node_modules/a', { resolved: 'leaf@file:..' }, 2],
    ['another hash', 'node_modules/a', { integrity: `sha512-${'A'.repeat(86)}==` }, 18],
  ])('is not restored from a lock with %s', async (_what, place, change, code) => {
    const hostile = structuredClone(lock);
    const { rules } = hostile.plugins.teas;
    rules.dependencies = { [place]: { ...rules.dependencies['node_modules/leaf'], ...change } };
    const victim = user({ [LOCK]: hostile });
    expect(await victim.sm('plugins', 'install')).toMatchObject({
      code,
      stderr: expect.stringContaining('its dependency leaf@'),
    });
    const written = readdirSync(join(victim.root, '..'), { recursive: true });
    expect([written.filter((path) => path.includes('escaped')), pluginsIn(victim)]).toEqual([[], []]);
  });

  test('is built again, with a notice, from the lock of another release', async () => {
    const older = structuredClone(lock);
    older.plugins.teas.contentHash = '0'.repeat(64);
    older.plugins.teas.rules.builtBy = 'another';
    const teammate = user({ [LOCK]: older });
    expect((await teammate.sm('plugins', 'install')).stderr).toContain('locked by another release');
    expect(lockOf(teammate.root)).toEqual(lock);
  });

  test("takes a dependency's newer version in an update", async () => {
    addLibrary('leaf', '1.1.0');
    expect((await project.sm('plugins', 'update', 'teas')).code).toBe(0);
    expect(await found(project)).toEqual([SAID[0].replace('1.0.0', '1.1.0')]);
  });
});

describe.concurrent('nothing is left of a package that', () => {
  async function expectRefused(names, code, message) {
    const project = user();
    const { code: actual, stderr } = await project.sm('plugins', 'install', ...[names].flat());
    expect([actual, stderr]).toEqual([code, expect.stringMatching(message)]);
    expect([pluginsIn(project), project.has(LOCK)]).toEqual([[], false]);
  }

  test('has a tampered dependency', async () => {
    const name = addRule('tampered', '', addLibrary('swapped', '1.0.0'));
    registry.tamper({ name: 'swapped', version: '1.0.0' }, { 'index.js': '// other' });
    await expectRefused(name, 18, /swapped@1\.0\.0/);
  });

  test('has an oversized dependency', () =>
    expectRefused(
      addRule('oversized', '', addLibrary('huge', '1.0.0', {}, { zeros: Buffer.alloc(51 * 2 ** 20) })),
      20,
      /huge@1\.0\.0.*50 MB/,
    ));

  test('has a git dependency, however deep', async () => {
    const folder = folderOf({ 'package.json': { name: 'cloned', scripts: { prepare: `touch ${marks}/cloned` } } });
    commitAll(folder);
    const needs = addLibrary('middle', '1.0.0', { dependencies: { cloned: `git+file://${folder}` } });
    await expectRefused(addRule('git', '', needs), 23, /middle depends on .*not from a registry/);
    expect(readdirSync(marks)).toEqual([]);
  });

  test('has a dependency at a URL', async () => {
    const { origin, requests } = await listen();
    await expectRefused(addRule('url', '', { dependencies: { far: `${origin}/far.tgz` } }), 23, /not from a registry/);
    expect(requests).toEqual([]);
  });

  test('starts a program', () =>
    expectRefused(addRule('spawns', "require('child_process').execSync('true');"), 24, /child_process\.execSync/));

  test('holds no rule, nor of a sound one in the same command', () => {
    registry.add({ name: 'markdownlint-rule-none', version: '1.0.0' }, { 'index.js': 'module.exports = {};' });
    return expectRefused(
      [folderOf(teaPackage()), 'markdownlint-rule-none', '--yes'],
      24,
      /exports no markdownlint rule/,
    );
  });

  test("is a family's command", () => expectRefused('markdownlint-cli2', 16, /Install `markdownlint` instead/));

  test('is given an --as that is no id', () => expectRefused(['markdownlint', '--as', '../up'], 2, /--as takes/));
});
