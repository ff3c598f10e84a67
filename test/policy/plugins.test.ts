import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { VARIABLES } from '../../host/runtime/policy/context.ts';
import { judge } from '../../host/runtime/policy/judge.ts';
import { mistakesIn } from '../../host/runtime/policy/mistakes.ts';
import { listen } from '../support/http.ts';
import { folderOf, teaPackage } from '../support/packages.ts';
import { hook, plugin, probe, probed } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const SETTINGS = '.skill-map/settings.json';
const policy = (effect, action, where, id = `${effect}-it`) => ({ id, effect, action, where });

describe('network.fetch', () => {
  let requests;
  let project;
  let origin;

  beforeAll(async () => {
    ({ origin, requests } = await listen());
    const code = hook(`await fetch('${origin}/hidden-path', { method: 'POST' });`);
    project = createProject({
      'a.md': '# A',
      ...plugin('bell', { 'ring.js': code }, { security: { network: [origin] } }),
    });
    await project.sm('plugins', 'grant', 'bell', '--yes');
  });

  async function scanWith({ user = [], own = [] }) {
    project.writeHome({ [SETTINGS]: { policies: user } });
    project.write({ [SETTINGS]: { policies: own } });
    requests.length = 0;
    const { stderr } = await project.sm('scan', '--no-tokens');
    return { sent: requests.length, stderr };
  }

  test('a deny stops a hook that holds the grant, and is named', async () => {
    const other = await scanWith({ own: [policy('deny', 'network.fetch', "request.method == 'PUT'")] });
    expect(other.sent).toBe(1);
    const where = "request.host == '127.0.0.1' && plugin.id == 'bell' && extension.kind == 'hook'";
    const denied = await scanWith({ own: [policy('allow', 'network.fetch'), policy('deny', 'network.fetch', where)] });
    expect(denied.sent).toBe(0);
    expect(denied.stderr).toContain('.skill-map/settings.json: policy `deny-it` denies network.fetch');
  });

  test.each(['deny', 'allow', 'audit'])('a policy to %s that does not parse denies', async (effect) => {
    const { sent, stderr } = await scanWith({ own: [policy(effect, 'network.fetch', 'request.host = 1')] });
    expect(sent).toBe(0);
    expect(stderr).toMatch(new RegExp(`\`${effect}-it\` denies network.fetch because .* at position 14`));
  });

  test.each([
    ['deny', policy('deny', 'network.fetch', undefined, 'mine')],
    ['allow list', policy('allow', 'network.fetch', "request.host == 'tea.example'", 'mine')],
  ])("a project's allow cannot loosen the user's %s", async (_name, mine) => {
    const { sent, stderr } = await scanWith({ user: [mine], own: [policy('allow', 'network.fetch', 'true', 'mine')] });
    expect(sent).toBe(0);
    expect(stderr).toMatch(/~\/.skill-map\/settings.json: .*policy `mine`/);
  });

  test('notify prints the origin alone, and audit goes on record', async () => {
    const { sent, stderr } = await scanWith({
      user: [policy('notify', 'network.fetch'), policy('audit', 'network.fetch')],
    });
    expect(sent).toBe(1);
    expect(stderr).toContain(`policy \`notify-it\`: plugin bell asks for network.fetch of ${origin}\n`);
    expect(stderr).not.toContain('audit-it');
    expect((await project.sm('plugins', 'show', 'bell')).stdout).toMatch(/network .* audited .*audit-it/);
  });

  test('a misspelled variable is pointed out', async () => {
    const { stderr } = await scanWith({ own: [policy('deny', 'network.fetch', "request.hots == 'x'")] });
    expect(stderr).toContain('has no `request.hots`, so it is null. Did you mean `request.host`?');
  });

  test('an allow grants nothing', async () => {
    await project.sm('plugins', 'revoke', 'bell');
    expect((await scanWith({ user: [policy('allow', 'network.fetch'), policy('allow', 'plugin.load')] })).sent).toBe(0);
  });
});

test('plugin.load keeps a plugin from running, fails a strict scan, and spares the built-ins', async () => {
  const project = createProject({
    'a.md': '# A',
    ...plugin('ours', { 'probe.js': probe('return 1') }),
    ...plugin('theirs', { 'probe.js': "throw new Error('it ran');" }),
    [SETTINGS]: { policies: [policy('allow', 'plugin.load', "plugin.id == 'ours'"), policy('audit', 'plugin.load')] },
  });
  const { code, stdout, stderr } = await project.sm('scan', '--no-tokens', '--json', '--strict');
  expect([code, probed(JSON.parse(stdout)), JSON.parse(stdout).nodes.length]).toEqual([1, 1, 1]);
  expect(stderr).toMatch(/plugin theirs: disabled: .*policy `allow-it`/);
  expect((await project.sm('plugins', 'show', 'ours')).stdout).toMatch(/plugin.load +1.0.0 +audited/);
});

test('plugin.install refuses a folder that only calls itself by our scope', async () => {
  const folder = folderOf(teaPackage({ npm: { name: '@acme/tea' } }));
  const project = createProject();
  const install = (where) => {
    project.writeHome({
      [SETTINGS]: { policies: [policy('allow', 'plugin.install', where), policy('audit', 'plugin.install')] },
    });
    return project.sm('plugins', 'install', folder, '--yes');
  };
  expect((await install("package.name starts_with '@acme/'")).stderr).toContain('policy `allow-it`');
  expect(project.has('.skill-map/plugins/tea')).toBe(false);
  expect((await install("package.type == 'folder'")).code).toBe(0);
  expect((await project.sm('plugins', 'show', 'tea')).stdout).toMatch(/plugin.install +1.0.0 +audited/);
});

test('file.read and env.read narrow a grant', async () => {
  const files = {
    'probe.js': probe(
      "return Promise.all(['a.txt', 'b.txt'].map((path) => ctx.readFile(path).catch((error) => error.message)));",
    ),
    'hook.js': hook("ctx.log.warn('sees', typeof process.env.LEAF, typeof process.env.TILL);"),
  };
  const project = createProject({
    'a.txt': 'assam',
    'b.txt': 'bancha',
    ...plugin('reader', files, { security: { files: ['*.txt'], env: ['LEAF', 'TILL'] } }),
    [SETTINGS]: {
      policies: [policy('deny', 'file.read', "file.path ~ '^b'"), policy('deny', 'env.read', "env.name == 'TILL'")],
    },
  });
  await project.sm('plugins', 'grant', 'reader', '--yes');
  const { stdout, stderr } = await project.sm('scan', '--no-tokens', '--json', { env: { LEAF: 'x', TILL: 'y' } });
  expect(probed(JSON.parse(stdout))).toEqual(['assam', expect.stringContaining('policy `deny-it` denies file.read')]);
  expect(stderr).toContain('sees string undefined');
});

test.each([
  [
    'allow',
    'plugin.install',
    "package.name starts_with '@acme/'",
    { package: { name: '@acme/x' } },
    { package: { name: null } },
  ],
  [
    'deny',
    'plugin.install',
    "package.signature != 'verified'",
    { package: { signature: 'verified' } },
    { package: { signature: 'unsigned' } },
  ],
  ['deny', 'runner.call', 'runner.call > 2', { runner: { call: 2 } }, { runner: { call: 3 } }],
])('%s %s where %s', async (effect, action, where, passes, fails) => {
  const config = { policySets: [{ origin: 'settings', policies: [policy(effect, action, where)] }] };
  const ask = (details) =>
    judge({ config, report: expect.unreachable }, action, { id: 'x', source: 'project', manifest: null }, details);
  expect(await ask(passes)).toEqual({ audits: [] });
  expect((await ask(fails)).refusal).toContain(`\`${effect}-it\``);
});

test('the manual names every variable, and its recipes have no mistake', () => {
  const page = readFileSync(new URL('../../docs/policies.md', import.meta.url), 'utf8');
  expect(
    Object.values(VARIABLES)
      .flat()
      .filter((name) => !page.includes(`\`${name}\``)),
  ).toEqual([]);
  const recipes = page.match(/\{ "id":[^}]+\}/g).map((recipe) => JSON.parse(recipe));
  expect(recipes.length).toBeGreaterThan(5);
  expect(recipes.flatMap(mistakesIn)).toEqual([]);
});
