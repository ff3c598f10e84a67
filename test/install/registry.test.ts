// Against a real npm registry on loopback, which demands a token even to read.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { listen } from '../support/http.ts';
import { folderOf, lockOf, teaPackage } from '../support/packages.ts';
import { probed } from '../support/plugins.ts';
import { createProject, temporaryFolder } from '../support/project.ts';
import { startRegistry } from '../support/registry.ts';

let npmrc;

beforeAll(async () => {
  const { url, auth } = await startRegistry({ isPrivate: true });
  // The default registry is a closed port, so only the scope's can have served a package.
  npmrc = `registry=http://127.0.0.1:1/\n@tea:registry=${url}\n${auth}`;
});

function user(files = {}) {
  const project = createProject(files);
  project.writeHome({ '.npmrc': npmrc });
  return project;
}

async function publish(name, version, more = {}, ...flags) {
  const cwd = folderOf(teaPackage({ version, ...more, npm: { name, ...more.npm } }));
  await promisify(execFile)('npm', ['publish', '--ignore-scripts', ...flags], { cwd, env: user().env });
}

test('install, update with a wider permission, restore in a fresh copy, and remove', async () => {
  await publish('@tea/life', '1.0.0');
  const project = user();
  expect((await project.sm('plugins', 'install', '@tea/life@^1.0.0')).code).toBe(2);
  const installed = await project.sm('plugins', 'install', '@tea/life@^1.0.0', '--yes');
  expect(installed.stdout).toContain('Installed tea 1.0.0 (signature not verified: the registry publishes no keys)');
  expect(probed(await project.scan())).toEqual(['1.0.0', 1]);
  expect(lockOf(project.root)).toMatchObject({
    schemaVersion: 1,
    plugins: {
      tea: {
        source: '@tea/life@^1.0.0',
        resolved: '@tea/life@1.0.0',
        integrity: expect.stringMatching(/^sha512-/),
        contentHash: expect.stringMatching(/^\w{64}$/),
      },
    },
  });

  await publish('@tea/life', '1.1.0', { manifest: { security: { network: ['x.example'] } } });
  await publish('@tea/life', '2.0.0');
  const declined = await project.sm('plugins', 'update');
  expect([declined.code, declined.stderr]).toEqual([2, expect.stringContaining('+ network: x.example')]);
  expect(probed(await project.scan())).toEqual(['1.0.0', 2]);
  await project.sm('plugins', 'update', 'tea', '--yes');
  expect(probed(await project.scan())).toEqual(['1.1.0', 3]);
  expect((await project.sm('plugins', 'update')).stdout).toContain('up to date');

  await publish('@tea/life', '1.2.0', {}, '--tag', 'old');
  const teammate = user({ '.skill-map/plugins.lock.json': project.read('.skill-map/plugins.lock.json') });
  expect((await teammate.sm('plugins', 'doctor')).stdout).toContain('lock-missing');
  expect((await teammate.sm('plugins', 'install', '--yes')).stdout).toMatch(
    /Restored tea 1\.1\.0[\s\S]*sm plugins grant tea/,
  );
  expect(await teammate.plugin('tea')).toMatchObject({ status: 'disabled', manifest: { version: '1.1.0' } });
  expect(lockOf(teammate.root)).toEqual(lockOf(project.root));

  await project.sm('plugins', 'remove', 'tea');
  expect([await project.plugin('tea'), lockOf(project.root).plugins]).toEqual([undefined, {}]);
  await project.sm('plugins', 'install', '@tea/life@old', '--yes');
  expect(probed(await project.scan())).toEqual(['1.2.0', 4]);
});

test('no script of a package from a registry runs', async () => {
  const marks = temporaryFolder();
  const scripts = Object.fromEntries(
    ['preinstall', 'postinstall', 'prepare'].map((name) => [name, `touch ${marks}/${name}`]),
  );
  await publish('@tea/scripted', '1.0.0', { npm: { scripts } });
  expect((await user().sm('plugins', 'install', '@tea/scripted', '--yes')).code).toBe(0);
  expect((await import('node:fs')).readdirSync(marks)).toEqual([]);
});

test("a project's .npmrc redirects nothing, even when npm has copied it into the environment", async () => {
  await publish('@tea/safe', '1.0.0');
  const trap = await listen();
  const project = user({ '.npmrc': `@tea:registry=${trap.origin}\nproxy=${trap.origin}\n` });
  const env = { npm_execpath: 'npm', npm_config_proxy: trap.origin, 'npm_config_@tea:registry': trap.origin };
  const { code, stderr } = await project.sm('plugins', 'install', '@tea/safe', '--yes', { env });
  expect([code, trap.requests]).toEqual([0, []]);
  expect(stderr).toContain("The project's .npmrc is not used");
});

test('a missing package, a missing version and a missing token each say so', async () => {
  await publish('@tea/known', '1.0.0');
  expect(await user().sm('plugins', 'install', '@tea/unknown', '--yes')).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('404'),
  });
  expect(await user().sm('plugins', 'install', '@tea/known@9', '--yes')).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('no published version'),
  });
  const anonymous = createProject();
  anonymous.writeHome({ '.npmrc': npmrc.replace(/.*_authToken.*/, '') });
  expect(await anonymous.sm('plugins', 'install', '@tea/known', '--yes')).toMatchObject({
    code: 21,
    stderr: expect.stringMatching(/401[\s\S]*npm login/),
  });
});

test('a policy admits one npm scope and no other', async () => {
  await publish('@tea/scoped', '1.0.0');
  const install = (scope) => {
    const where = `package.name starts_with '${scope}/'`;
    const policies = [{ id: 'our-scope', effect: 'allow', action: 'plugin.install', where }];
    return user({ '.skill-map/settings.json': { policies } }).sm('plugins', 'install', '@tea/scoped', '--yes');
  };
  expect(await install('@acme')).toMatchObject({ code: 2, stderr: expect.stringContaining('policy `our-scope`') });
  expect((await install('@tea')).code).toBe(0);
});
