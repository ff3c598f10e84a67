import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listen } from '../support/http.ts';
import { commitAll, folderOf, lockOf, tarballOf, teaPackage } from '../support/packages.ts';
import { plugin, probe, probed, under } from '../support/plugins.ts';
import { createProject, temporaryFolder, writeFiles } from '../support/project.ts';

const install = (project, spec, ...more) => project.sm('plugins', 'install', spec, '--yes', ...more);
const served = async (respond) => `${(await listen(respond)).origin}/tea.tgz`;
const fileOf = (bytes) => join(folderOf({ 'tea.tgz': bytes }), 'tea.tgz');

const SOURCES = {
  'a tarball': (files) => fileOf(tarballOf(files)),
  'a URL': (files) => served((_request, response) => response.end(tarballOf(files))),
  'a folder': folderOf,
  'a git URL': (files) => {
    const folder = folderOf(files);
    commitAll(folder);
    return `git+file://${folder}`;
  },
};

describe.concurrent('a package', () => {
  test.each(Object.entries(SOURCES))(
    'installs from %s and is restored from the lock, with none of its scripts run',
    async (_name, sourceOf) => {
      const marks = temporaryFolder();
      const scripts = Object.fromEntries(
        ['preinstall', 'install', 'postinstall', 'prepare', 'prepack'].map((name) => [name, `touch ${marks}/${name}`]),
      );
      const project = createProject();
      expect(await install(project, await sourceOf(teaPackage({ npm: { scripts } })))).toMatchObject({ code: 0 });
      expect(probed(await project.scan())).toEqual(['1.0.0', 1]);
      const copy = createProject({ '.skill-map/plugins.lock.json': lockOf(project.root) });
      expect(await copy.sm('plugins', 'install')).toMatchObject({ code: 0 });
      expect(probed(await copy.scan())).toEqual(['1.0.0', 1]);
      expect(readdirSync(marks)).toEqual([]);
    },
  );

  test('from git is locked to its commit, and updates within its range of tags', async () => {
    const folder = folderOf(teaPackage());
    const first = commitAll(folder, 'v1.0.0');
    const project = createProject();
    await install(project, `git+file://${folder}#semver:^1`);
    expect(lockOf(project.root).plugins.tea.resolved).toBe(`git+file://${folder}#${first}`);
    for (const version of ['1.1.0', '2.0.0']) {
      writeFiles(folder, teaPackage({ version }));
      commitAll(folder, `v${version}`);
    }
    project.remove('.skill-map/plugins');
    expect((await project.sm('plugins', 'install')).stdout).toContain('Restored tea 1.0.0');
    expect((await project.sm('plugins', 'update', '--yes')).stdout).toContain('Updated tea 1.1.0');
  });

  test('installs for the user with -g, and is granted what it was shown to ask for', async () => {
    const project = createProject({
      'tea.tgz': tarballOf(teaPackage({ manifest: { security: { files: ['*.json'] } } })),
    });
    expect((await install(project, './tea.tgz', '-g')).stderr).toContain("read the project's files that match *.json");
    expect(await project.plugin('tea')).toMatchObject({
      status: 'enabled',
      path: join(project.home, '.skill-map/plugins/tea'),
    });
    expect(project.has('.skill-map')).toBe(false);
  });
});

const tea = (change) => fileOf(tarballOf(teaPackage(change)));
const withEntry = (entry) => fileOf(tarballOf(teaPackage(), [{ type: 'File', ...entry }]));
const manyFiles = () => Object.fromEntries(Array.from({ length: 10_001 }, (_, index) => [`many/${index}`, '']));

describe.concurrent('nothing is installed from', () => {
  test.each([
    [
      'a package that is not a plugin',
      () => fileOf(tarballOf({ 'package.json': { name: 'x' } })),
      16,
      /no plugin\.json/,
    ],
    [
      'a file that is not a tarball',
      () => fileOf('plain text'.repeat(100)),
      16,
      /not a readable tarball|no plugin\.json/,
    ],
    ["a package with a built-in's id", () => tea({ manifest: { id: 'core' } }), 17, /taken by a built-in/],
    [
      "a package with a drop-in's id",
      () => tea({ manifest: { id: 'mine' } }),
      17,
      /taken by \.skill-map\/plugins\/mine/,
    ],
    ['an entry that climbs out', () => withEntry({ path: 'package/../../../evil.js' }), 19, /evil\.js leads outside/],
    ['an entry with an absolute path', () => withEntry({ path: '/evil.js' }), 19, /leads outside/],
    [
      'a symbolic link that leads out',
      () => withEntry({ path: 'package/link', type: 'SymbolicLink', linkpath: '../..' }),
      19,
      /is a link to/,
    ],
    ['a hard link', () => withEntry({ path: 'package/link', type: 'Link', linkpath: '../x' }), 19, /is a link to/],
    ['a package that unpacks too large', () => tea({ files: { zeros: Buffer.alloc(51 * 2 ** 20) } }), 20, /50 MB/],
    ['a package with too many files', () => tea({ files: manyFiles() }), 20, /10000 files/],
    [
      'a download that is too large',
      () => served((_request, response) => response.end(Buffer.concat(Array(51).fill(randomBytes(2 ** 20))))),
      20,
      /50 MB/,
    ],
    ['a path that is not there', () => './absent.tgz', 5, /no such file/],
    ['a 404', () => served((_request, response) => response.writeHead(404).end()), 5, /404/],
    ['a 401', () => served((_request, response) => response.writeHead(401).end()), 21, /401/],
    ['a server that never answers', () => served(() => {}), 22, /nothing arrived for 3 s/],
    [
      'a download that stops half-way',
      () => served((_request, response) => response.write(tarballOf(teaPackage()).subarray(0, 99))),
      22,
      /nothing arrived/,
    ],
    ['a git URL with no repository', () => `git+file://${temporaryFolder()}`, 5, /git:/],
    ['a plugin for another spec', () => tea({ manifest: { specCompat: '^3.0.0' } }), 2, /needs spec/],
    [
      'a plugin with a dependency that is not bundled',
      () => tea({ files: { 'main.js': "import 'left-pad';" } }),
      2,
      /`left-pad` is not bundled.*sm plugins pack/,
    ],
    [
      'a plugin with a dependency that only the project has',
      () => tea({ files: { 'main.js': "import 'local-only';" } }),
      2,
      /`local-only` is not bundled/,
    ],
    [
      'a plugin that throws when loaded',
      () => tea({ files: { 'main.js': "throw new Error('cracked pot');" } }),
      2,
      /does not load[\s\S]*cracked pot/,
    ],
    [
      'a plugin whose migration fails',
      () =>
        tea({
          manifest: { storage: { mode: 'dedicated', tables: ['t'], migrations: ['1.sql'] } },
          files: { '1.sql': 'NOT SQL' },
        }),
      2,
      /a migration failed/,
    ],
  ])('%s', async (_name, sourceOf, code, says) => {
    const project = createProject({
      ...plugin('mine', { 'main.js': probe('return 1;') }),
      'node_modules/local-only/index.js': 'globalThis.x = 1;',
    });
    const outcome = await install(project, await sourceOf(), { env: { npm_config_fetch_timeout: '3000' } });
    expect(outcome).toMatchObject({ code, stderr: expect.stringMatching(says) });
    expect(readdirSync(join(project.root, '.skill-map')).sort()).toEqual(['.gitignore', 'plugins']);
    expect(readdirSync(join(project.root, '.skill-map/plugins'))).toEqual(['mine']);
    expect(readdirSync(project.root).sort()).toEqual(['.skill-map', 'node_modules']);
  });
});

describe.concurrent('the lock file', () => {
  test('stops a plugin whose files changed, and a restore keeps a copy of the edit', async () => {
    const project = createProject();
    await install(project, tea());
    project.write({
      '.skill-map/plugins/tea/main.js': probe("return 'edited';"),
      '.skill-map/plugins/tea/node_modules/x.js': '',
    });
    expect((await project.scan()).issues).toEqual([]);
    const doctor = await project.sm('plugins', 'doctor');
    expect(doctor).toMatchObject({ code: 1, stdout: expect.stringContaining('main.js, node_modules/x.js') });
    const [, backup] = /a copy is kept in (\S+)\./.exec((await project.sm('plugins', 'install')).stderr);
    expect(project.read(`${backup}/main.js`)).toContain('edited');
    expect(probed(await project.scan())).toEqual(['1.0.0', 1]);
  });

  test.each([
    ['tarball', './tea.tgz', (files) => ({ 'tea.tgz': tarballOf(files) })],
    ['folder', './tea', (files) => under('tea', files)],
  ])('refuses a %s that is no longer the one that was locked', async (_name, spec, sourceFiles) => {
    const project = createProject(sourceFiles(teaPackage()));
    await install(project, spec);
    const copy = createProject({
      ...sourceFiles(teaPackage({ version: '6.6.6' })),
      '.skill-map/plugins.lock.json': lockOf(project.root),
    });
    expect((await copy.sm('plugins', 'install')).code).toBe(18);
    expect(await copy.plugin('tea')).toBeUndefined();
  });

  test('decides which version a killed update leaves', async () => {
    const [next, project] = [createProject(), createProject()];
    await install(next, tea({ version: '2.0.0' }));
    await install(project, tea());
    const plugins = join(project.root, '.skill-map/plugins');
    renameSync(join(next.root, '.skill-map/plugins/tea'), join(plugins, '.incoming-tea'));
    expect(probed(await project.scan())).toEqual(['1.0.0', 1]);
    project.write({ '.skill-map/plugins.lock.json': lockOf(next.root) });
    renameSync(join(plugins, 'tea'), join(plugins, '.outgoing-tea'));
    expect(probed(await project.scan())).toEqual(['2.0.0', 2]);
    expect(readdirSync(plugins)).toEqual(['tea']);
  });

  test('and the plugin agree after an update is killed at any moment', async () => {
    const project = createProject(under('tea', teaPackage()));
    await install(project, './tea');
    for (const [round, delayMs] of [0, 60, 150, 250, 400, 700].entries()) {
      project.write(
        under('tea', teaPackage({ version: `1.${round + 1}.0`, manifest: { security: { env: [`ROUND_${round}`] } } })),
      );
      const { child, done } = project.start(['plugins', 'update', '--yes']);
      child.stderr.once('data', () => setTimeout(() => child.kill('SIGKILL'), delayMs));
      await done;
      expect(await project.plugin('tea')).toMatchObject({
        status: 'enabled',
        manifest: { version: lockOf(project.root).plugins.tea.version },
      });
    }
  });
});

describe.concurrent('a registry that publishes keys', () => {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const tarball = tarballOf(teaPackage());
  const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
  const signed = (text) => [{ keyid: 'k', sig: sign('sha256', Buffer.from(text), privateKey).toString('base64') }];

  test.each([
    [
      'a good signature is verified',
      { signatures: signed(`sm-tea@1.0.0:${integrity}`) },
      0,
      /registry signature verified/,
    ],
    ['no signature is said to be none', {}, 0, /not verified.*has not signed/],
    [
      "another package's signature is refused",
      { signatures: signed(`other@1.0.0:${integrity}`) },
      18,
      /signature does not hold/,
    ],
    ['a wrong hash is refused', { integrity: `sha512-${createHash('sha512').digest('base64')}` }, 18, /integrity/],
  ])('%s', async (_name, dist, code, says) => {
    const registry = await listen(({ url }, response) => {
      const version = {
        name: 'sm-tea',
        version: '1.0.0',
        dist: { tarball: `${registry.origin}/tea.tgz`, integrity, ...dist },
      };
      const keys = [
        { keyid: 'k', expires: null, key: publicKey.export({ type: 'spki', format: 'der' }).toString('base64') },
      ];
      const packument = { name: 'sm-tea', 'dist-tags': { latest: '1.0.0' }, versions: { '1.0.0': version } };
      response.end(url.endsWith('.tgz') ? tarball : JSON.stringify(url.endsWith('/keys') ? { keys } : packument));
    });
    const outcome = await install(createProject(), 'sm-tea', { env: { npm_config_registry: registry.origin } });
    expect(outcome).toMatchObject({ code, stderr: expect.stringMatching(says) });
  });
});

test("the user's proxy is used", async () => {
  const origin = await listen((_request, response) => response.end(tarballOf(teaPackage())));
  const tunnels = [];
  const proxy = await listen();
  proxy.server.on('connect', async ({ url }, socket) => {
    tunnels.push(url);
    const upstream = (await import('node:net')).connect(origin.port, '127.0.0.1');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .on('error', () => {})
      .pipe(upstream.on('error', () => {}))
      .pipe(socket);
  });
  const project = createProject();
  project.writeHome({ '.npmrc': `proxy=${proxy.origin}\n` });
  await install(project, `${origin.origin}/tea.tgz`);
  expect([...tunnels, ...proxy.requests.map(({ url }) => url)]).toEqual([
    expect.stringContaining(`127.0.0.1:${origin.port}`),
  ]);
});
