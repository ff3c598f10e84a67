// sm must fetch what the user's npm would. The registry is a small one on loopback, so that it can date versions and fail.
import { createHash } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/consumer.ts';
import { listen } from '../support/http.ts';
import { folderOf, lockOf, tarballOf, teaPackage } from '../support/packages.ts';
import { createProject } from '../support/project.ts';

const DAYS_OLD = { '1.0.0': 30, '1.1.0': 5, '1.2.0': 1 };
const QUICK_RETRIES = 'fetch-retry-mintimeout=1\nfetch-retry-maxtimeout=1\n';
const tarballs = Object.fromEntries(
  Object.keys(DAYS_OLD).map((version) => [version, tarballOf(teaPackage({ version }))]),
);

/** `interfere` may answer a request itself, and then returns something. */
async function datedRegistry(interfere = (_request, _response) => undefined) {
  const each = (describeVersion) =>
    Object.fromEntries(Object.keys(DAYS_OLD).map((version) => [version, describeVersion(version)]));
  const registry = await listen((request, response) => {
    if (interfere(request, response)) return;
    if (request.url.endsWith('.tgz')) return response.end(tarballs[request.url.slice(1, -4)]);
    if (request.url !== '/sm-tea') return response.writeHead(404).end();
    const versions = each((version) => {
      const integrity = `sha512-${createHash('sha512').update(tarballs[version]).digest('base64')}`;
      return { name: 'sm-tea', version, dist: { integrity, tarball: `${registry.origin}/${version}.tgz` } };
    });
    const time = each((version) => new Date(Date.now() - DAYS_OLD[version] * 86_400_000));
    response.end(JSON.stringify({ name: 'sm-tea', 'dist-tags': { latest: '1.2.0' }, versions, time }));
  });
  return registry;
}

function userOf(registry, npmrc = '', files = {}) {
  const project = createProject(files);
  project.writeHome({ '.npmrc': `registry=${registry.origin}\n${npmrc}` });
  return project;
}

const install = (project, spec = 'sm-tea', env = {}) => project.sm('plugins', 'install', spec, '--yes', { env });
const versionIn = ({ stdout, stderr }) => /Installed tea (\S+)/.exec(stdout)?.[1] ?? stderr;

describe.concurrent('a release age', () => {
  test.each([
    ["of the user's holds", 'min-release-age=3', '', '1.1.0'],
    ['may be a date', `before=${new Date(Date.now() - 10 * 86_400_000).toISOString()}`, '', '1.0.0'],
    ['spares what the user exempts', 'min-release-age=3\nmin-release-age-exclude[]=sm-*', '', '1.2.0'],
    ["of a project's makes it stricter", 'min-release-age=3', 'min-release-age=10', '1.0.0'],
    ['is not relaxed by a project', 'min-release-age=3', 'min-release-age=0\nmin-release-age-exclude=*', '1.1.0'],
  ])('%s', async (_name, users, projects, version) => {
    const project = userOf(await datedRegistry(), users, { '.npmrc': projects });
    expect(versionIn(await install(project))).toBe(version);
  });

  test('refuses a version that is too new by its name, and restores one from the lock file', async () => {
    const registry = await datedRegistry();
    const [eager, careful] = [userOf(registry), userOf(registry, 'min-release-age=3')];
    expect(await install(careful, 'sm-tea@1.2.0')).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('min-release-age'),
    });
    await install(eager);
    careful.write({ '.skill-map/plugins.lock.json': lockOf(eager.root) });
    expect((await careful.sm('plugins', 'install')).stdout).toContain('Restored tea 1.2.0');
  });
});

describe.concurrent("npm's settings", () => {
  test("come from the global npmrc of the user's npm, never of one that a project brings", async () => {
    const [registry, trap] = [await datedRegistry(), await listen()];
    const npmIn = (folder, bin, { origin }) => {
      const root = folderOf({
        [`${folder}/npm/bin/npm-cli.js`]: '',
        [`${bin}/other`]: '',
        [`${folder}/npm/npmrc`]: `prefix=${folderOf({ 'etc/npmrc': `registry=${origin}\nfetch-retries=many` })}`,
      });
      symlinkSync(join(root, folder, 'npm/bin/npm-cli.js'), join(root, bin, 'npm'));
      return join(root, bin);
    };
    const PATH = [npmIn('node_modules', 'node_modules/.bin', trap), npmIn('lib/node_modules', 'bin', registry)];
    const outcome = await install(createProject(), 'sm-tea', { PATH: PATH.join(delimiter) });
    expect([versionIn(outcome), trap.requests]).toEqual(['1.2.0', []]);
    expect(outcome.stderr).toMatch(/`fetch-retries` in \S+etc\/npmrc is not valid/);
  });

  test('are not those of a file that a project names, when npm runs sm', async () => {
    const [registry, trap] = [await datedRegistry(), await listen()];
    const project = userOf(registry, '', {
      '.npmrc': 'userconfig=./other',
      other: `registry=${trap.origin}\nupdate-notifier=false`,
      'package.json': { scripts: { environment: 'env' } },
    });
    const { stdout } = await run('npm', ['run', '-s', 'environment'], { cwd: project.root, env: project.env });
    const env = Object.fromEntries([...stdout.matchAll(/^(npm_\w+)=(.*)/gm)].map((match) => match.slice(1)));
    expect(env.npm_config_userconfig).toBe(join(project.root, 'other'));
    expect([versionIn(await install(project, 'sm-tea', env)), trap.requests]).toEqual(['1.2.0', []]);
  });

  test('say how often a failure that may pass is tried again', async () => {
    const failed = new Set();
    const flaky = await datedRegistry(
      ({ url }, response) => !failed.has(url) && failed.add(url) && response.writeHead(503).end(),
    );
    const outcome = await install(userOf(flaky, QUICK_RETRIES));
    expect([versionIn(outcome), outcome.stderr.match(/503.*trying again/g).length]).toEqual(['1.2.0', 3]);

    const down = await datedRegistry((_request, response) => response.writeHead(503).end());
    expect((await install(userOf(down, `${QUICK_RETRIES}fetch-retries=3`))).code).toBe(2);
    expect(down.requests).toHaveLength(4);
  });

  test('let a download go on for longer than fetch-timeout while it keeps arriving', async () => {
    const slow = await datedRegistry(({ url }, response) => {
      if (!url.endsWith('.tgz')) return undefined;
      let sent = 0;
      const timer = setInterval(() => {
        response.write(tarballs['1.2.0'].subarray(sent, ++sent));
        if (sent < 30) return;
        clearInterval(timer);
        response.end(tarballs['1.2.0'].subarray(sent));
      }, 100);
      return timer;
    });
    expect(versionIn(await install(userOf(slow, 'fetch-timeout=2000')))).toBe('1.2.0');
  });
});
