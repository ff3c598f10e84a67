import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, expect, test } from 'vitest';
import { createConsumer, tsc, USERS_NODE } from '../support/consumer.ts';

let consumer;
beforeAll(async () => {
  consumer = await createConsumer();
});

async function typeErrors(source) {
  consumer.write({ 'plugin.ts': source });
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2022', '--types', ''];
  return (await tsc(consumer.root, ...flags, 'plugin.ts')).output;
}

const evaluate = async (source, node = process.execPath) =>
  (await consumer.node(node, '--input-type=module', '-e', source)).output.trim();

const PLUGIN = `
import { openProject, type ScanResult } from 'skill-map-host';
import { type DedicatedStore, defineExtractor, defineFormatter, defineHook, defineRule, type KvStore } from 'skill-map-host/sdk';
import { type PluginManifest, schemas } from 'skill-map-host/spec';
import { type IFormatter, type IRule, link, makeFakeStorage, runExtractorOnFixture, runFormatterOnGraph, runRuleOnGraph } from 'skill-map-host/testkit';

const about = { id: 'a', version: '1.0.0' };
const extractor = defineExtractor({ ...about, emitsLinkKinds: ['references'], defaultConfidence: 'high',
  extract(ctx) { ctx.emitLink({ target: ctx.body, kind: 'references' }); } });
const rule = defineRule<KvStore>({ ...about, evaluate: async (ctx) => [{ nodeIds: [], message: (await ctx.store.get<string>('a')) ?? '' }] });
defineRule<DedicatedStore>({ ...about, evaluate: (ctx) => ctx.store.db.all('') });
defineHook({ ...about, triggers: ['scan.completed'], on: (ctx) => ctx.store?.set('n', ctx.event.data.stats.nodesCount + 1) });
const old: IFormatter = { ...about, kind: 'formatter', formatId: 'a', format: () => '' };
const oldRule: IRule = { ...about, kind: 'rule', evaluate: () => [] };
const texts: string[] = [runFormatterOnGraph(old), runFormatterOnGraph(defineFormatter({ ...about, formatId: 'b', format: () => '' }))];
runExtractorOnFixture(extractor, { context: { store: makeFakeStorage() } }).then(({ links }) => links.push(link()));
runRuleOnGraph(rule, { context: { store: makeFakeStorage() } }).then(() => runRuleOnGraph(oldRule));
export const used: [Promise<ScanResult>, object, PluginManifest?] = [openProject().then((project) => project.scan()), [schemas.plugin, texts]];
`;

test('a plugin type-checks under strict, with no other package', async () => {
  expect(await typeErrors(PLUGIN)).toBe('');
});

test.each([
  ['ctx.body', 'ctx.bdoy', /'bdoy' does not exist/],
  ["kind: 'references'", "kind: 'refrences'", /"refrences"/],
  ["['references']", "['refrences']", /"refrences"/],
  ["kind: 'references'", "kind: 'invokes'", /"invokes"/],
  ['stats.nodesCount', 'stats.nodeCount', /'nodeCount' does not exist/],
  ['ctx.store?.set', 'ctx.store.set', /possibly 'undefined'/],
])('with %s as %s it does not', async (right, wrong, complaint) => {
  expect(await typeErrors(PLUGIN.replace(right, wrong))).toMatch(complaint);
});

test('a created plugin uses the installed types and schema', async () => {
  const sm = 'node_modules/skill-map-host/host/bin/sm.cjs';
  expect(await consumer.node(USERS_NODE, sm, 'plugins', 'create', 'mine', '--kind', 'hook')).toMatchObject({ code: 0 });
  const dir = join(consumer.root, '.skill-map/plugins/mine');
  const { $schema } = JSON.parse(consumer.read('.skill-map/plugins/mine/plugin.json'));
  expect($schema).toBe('../../../node_modules/skill-map-host/spec/schemas/plugin.schema.json');
  expect([existsSync(join(dir, $schema)), existsSync(join(dir, '.sm-sdk'))]).toEqual([true, false]);
  expect(await tsc(dir)).toMatchObject({ code: 0 });
});

test('these are all the exports', async () => {
  const source = `for (const entry of ['', '/sdk', '/spec', '/testkit'])
    console.log(Object.keys(await import('skill-map-host' + entry)).join(' '));`;
  expect((await evaluate(source, USERS_NODE)).split('\n')).toEqual([
    'openProject',
    'KvKeyInvalidError KvOperationFailedError KvValueNotSerializableError KvValueTooLargeError PermissionDeniedError ' +
      'ScopedDbViolationError defineAction defineExtractor defineFormatter defineHook defineProvider defineRule normalizeTrigger',
    'SPEC_VERSION schemas',
    'checkDeterminism extractorContextFromBody issue link loadPlugin makeExtractorContext makeFakeRunner makeFakeStorage ' +
      'makeFormatterContext makeRuleContext node runActionOnNode runExtractorOnFixture runFormatterOnGraph runHookOnEvent ' +
      'runProviderOnFile runRuleOnFile runRuleOnGraph scanResult testRule',
  ]);
});

test("the exported schemas compile, and accept the testkit's objects", async () => {
  const source = `import { schemas } from 'skill-map-host/spec';
    import { createRequire } from 'node:module';
    import { link, node, scanResult } from 'skill-map-host/testkit';
    const { title } = createRequire(process.cwd() + '/')('skill-map-host/spec/plugin.schema.json');
    console.log(JSON.stringify([title, schemas, scanResult({ nodes: [node()], links: [link()] })]));`;
  const [title, schemas, result] = JSON.parse(await evaluate(source));
  const ajv = new Ajv2020({ strict: false, schemas: Object.values(schemas) });
  expect(title).toBe('PluginManifest');
  expect(ajv.validate('scan-result.schema.json', result)).toBe(true);
  expect(ajv.validate('plugin.schema.json', { id: 'Not An Id' })).toBe(false);
});

test("the testkit works on the user's own Node, and a plugin left open does not keep it running", async () => {
  consumer.write({
    'mine/plugin.json': { id: 'mine', version: '1.0.0', specCompat: '^1.0.0', extensions: ['extractor.js'] },
    'mine/extractor.js': `export default { id: 'mine', kind: 'extractor', version: '1.0.0', emitsLinkKinds: ['mentions'],
      defaultConfidence: 'low', extract: (ctx) => ctx.emitLink({ target: ctx.headings[0].text, kind: 'mentions' }) };`,
  });
  const source = `import { loadPlugin, runExtractorOnFixture } from 'skill-map-host/testkit';
    import extractor from './mine/extractor.js';
    const direct = await runExtractorOnFixture(extractor, { body: '# *One*' });
    const scanned = await (await loadPlugin('mine', { files: { 'a.md': '# Two' } })).scan();
    console.log(direct.links[0].target, scanned.links[0].target);`;
  expect(await evaluate(source, USERS_NODE)).toBe('One Two');
});

test('the library scans twice at once, stores nothing in a dry run, and refuses calls once closed', async () => {
  consumer.write({ 'other/a.md': '[b](b.md)\n' });
  const source = `import { openProject } from 'skill-map-host';
    const project = await openProject({ cwd: 'other', dryRun: true });
    const scans = Promise.all([project.scan(), project.scan({ changed: true })]);
    await project.close();
    console.log((await scans).map(({ issues }) => issues[0].ruleId).join(' '));
    for (const call of [project.scan(), openProject({ cwd: 'absent' })].map((p) => p.catch((e) => e.code))) console.log(await call);`;
  expect(await evaluate(source)).toBe('broken-ref broken-ref\nclosed\nroot-missing');
  expect(consumer.has('other/.skill-map')).toBe(false);
});

test('the installed package tells a legacy code page', async () => {
  const sentence = 'Этот навык заваривает чай для гостей';
  // Windows-1251 has the Russian letters in Unicode's order.
  const legacy = sentence.replace(/[А-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x350));
  consumer.write({ 'legacy/a.md': Buffer.from(`---\ndescription: ${legacy}\n---\n`, 'latin1') });
  const sm = join(consumer.root, 'node_modules/skill-map-host/host/bin/sm.cjs');
  expect((await consumer.node(USERS_NODE, sm, 'scan', 'legacy', '--dry-run', '--json')).output).toContain(sentence);
});

test.each([
  ['20.1.0', 'node-too-old'],
  ['27.0.0', 'node-too-new'],
])('on Node %s, the library and a launcher without its own Node say which they need', async (version, code) => {
  const pretend = `Object.defineProperty(process.versions, 'node', { value: '${version}' });`;
  const source = `${pretend}
    const { openProject } = await import('skill-map-host');
    await openProject().catch(({ code, message }) => console.log(code, message));`;
  expect(await evaluate(source, USERS_NODE)).toMatch(new RegExp(`^${code} .*needs Node 26.*Node ${version}`));
  const sm = JSON.stringify(join(consumer.root, 'node_modules/skill-map-host/host/bin/sm.cjs'));
  const launch = `${pretend} Object.defineProperty(process, 'arch', { value: 'riscv64' }); require(${sm});`;
  expect(await consumer.node(USERS_NODE, '--input-type=commonjs', '-e', launch)).toMatchObject({
    code: 2,
    output: expect.stringContaining(`sm needs Node 26: this is Node ${version}`),
  });
});
