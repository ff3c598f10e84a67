import { beforeAll, expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { governed, manifest, router, SHOP } from './manifests.ts';

const withEnv = (env) => manifest('a', { profiles: ['core', 'exec'], runtime: { env } });
const where = (text) => governed([{ id: 'p', effect: 'deny', action: 'tool.call', where: text }]);
const YAML = 'manifest_version: "1.0"\nprofiles: [core]\nagent:\n  id: a\n  name: A\n';
const NOTE = { id: 'm1', from: 'counter', to: ['brewer'], timestamp: '2026-01-05T09:00:00Z', payload: 'One sencha' };
const TOKEN = `ghp_${'a1'.repeat(18)}`;

/** A name, a file, and each issue as a pattern for `rule line field: message fix`. */
const CASES = [
  ['whole.agents.json', SHOP],
  ['plain.agents.yaml', YAML],
  ['windows.agents.json', `\uFEFF${JSON.stringify(SHOP, null, '\t').replaceAll('\n', '\r\n')}`],
  ['own-extension.agents.json', manifest('a', { 'x-anything': null, 'x-audit': { $schema: 'a', level: 'full' } })],
  [
    'pointers.agents.json',
    withEnv({ API_KEY: '${API_KEY}', TOKEN: 'vault://shop/till', PASSWORD: '', MAX_TOKENS: '100000' }),
  ],
  [
    'two-sources.agents.json',
    router(
      ['a', 'b', 'c'],
      [
        ['a', 'c'],
        ['b', 'c'],
      ],
    ),
  ],
  ['comma.agents.json', '{\n"agent": {},\n}', /^syntax 2 .*trailing comma/],
  ['empty.agents.json', '', /^syntax 1 .*empty/],
  ['list.agents.json', [], /^schema 1 .*must be object/],
  ['deep.agents.json', '['.repeat(50_000) + ']'.repeat(50_000), /^syntax 1 .*nested/],
  [
    'twice.agents.json',
    JSON.stringify(manifest('a')).replace('{', '{"profiles": [],\n'),
    /^syntax 2 profiles: .*set twice/,
  ],
  ['indent.agents.yaml', `${YAML} tools: []\n`, /^syntax 6 .*not valid YAML/],
  ['several.agents.yaml', `${YAML}---\n${YAML}`, /^syntax 1 .*several/],
  ['number.agents.yaml', YAML.replace('"1.0"', '1.0'), /^schema 1 manifest_version: .*in quotes/],
  [
    'tool.agents.yaml',
    `${YAML}tools:\n  - id: t\n    name: T\n    type: rest\n`,
    /^schema 9 tools.0.type: .*one of http/,
  ],
  ['typo.agents.json', manifest('a', { tols: [] }), /^schema 10 tols: .*Did you mean `tools`/],
  ['nested-x.agents.json', manifest('a', { modalities: { 'x-a': 1 } }), /^schema 11 .*only at the top/],
  ['no-profiles.agents.json', manifest('a', { profiles: undefined }), /^schema 1 .*"profiles": \["core"\]/],
  [
    'lacking.agents.json',
    manifest('a', { profiles: ['core', 'exec', 'gov', 'graph'] }),
    /^schema 5 .*`runtime`/,
    /^schema 6 .*`policies`/,
    /^schema 7 .*`graph`/,
  ],
  ['undeclared.agents.json', manifest('a', { runtime: {} }), /^profile 10 runtime: .*exec/],
  ['memory.agents.json', manifest('a', { 'x-memory': { provider: 'sql' } }), /^extension 10 .*`engine`/],
  [
    'slip.agents.json',
    manifest('a', { capabilities: [{ id: 'summarisation' }, { id: 'brew' }] }),
    /^capability 12 .*`summarization`/,
  ],
  [
    'ids.agents.json',
    manifest('a', { capabilities: [{ id: 'qa' }, { id: 'qa' }] }),
    /^duplicate-id 15 capabilities.1.id/,
  ],
  ['edge.agents.json', router(['counter'], [['counter', 'conter']]), /^unknown-node 21 graph.edges.0.to: .*`counter`/],
  [
    'island.agents.json',
    router(
      ['counter', 'a', 'b', 'c'],
      [
        ['counter', 'a'],
        ['b', 'c'],
        ['c', 'b'],
      ],
    ),
    /^unreachable-node .*`b`/,
    /^unreachable-node .*`c`/,
  ],
  [
    'condition.agents.json',
    router(['a', 'b'], [['a', 'b', 'x =']]),
    /^expression 26 graph.edges.0.condition: .*position 3/,
  ],
  ['pattern.agents.json', where("a ~ '['"), /^expression 16 policies.0.where: .*position 5/],
  ['never.agents.json', where('a != null'), /^never-true 16 .*not \(a == null\)/],
  [
    'secrets.agents.json',
    withEnv({ A: TOKEN, DB_PASSWORD: 'hunter22', B: 'postgres://me:hunter22@db/x' }),
    /^secret 13 .*GitHub/,
    /^secret 14 /,
    /^secret 15 /,
  ],
  ['uri.agents.json', router([{ id: 'a', ref: 'ajson://tea.example/%2e%2e/a' }]), /^uri 15 .*leave its folder/],
  ['note.json', NOTE],
  ['late-note.json', { ...NOTE, timestamp: 'noon', payload: 3 }, /^schema 7 timestamp/, /^schema 8 payload/],
  ['qa.json', { id: 'qa', input_schema: { question: 'How hot?' }, output_schema: { answer: '80 °C' } }],
  ['sort.json', { id: 'classification', output_schema: {} }, /^schema 3 .*`label` or `labels`/],
  ['brew.json', { id: 'brew' }, /^schema 2 id: .*one of summarization/],
];

const project = createProject(Object.fromEntries(CASES));
let report;
beforeAll(async () => {
  report = await project.json('agents', 'validate', ...CASES.map(([name]) => name));
});

test.each(CASES.map(([name, , ...expected]) => [name, expected]))('%s', (name, expected) => {
  const { issues } = report.files.find(({ file }) => file === name);
  const lines = issues.map(
    ({ ruleId, data, message, fix }) =>
      `${ruleId.replace('agents-', '')} ${data.line} ${data.field}: ${message} ${fix?.summary}`,
  );
  expect(lines).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('no secret is repeated', () => {
  expect(JSON.stringify(report)).not.toMatch(new RegExp(`${TOKEN}|hunter22`));
});

test('an error exits 1, a warning 0, and a missing file 5', async () => {
  const [error, warning, missing] = await Promise.all(
    ['edge', 'island', 'absent'].map((name) => project.sm('agents', 'validate', `${name}.agents.json`)),
  );
  expect([error.code, warning.code, missing.code]).toEqual([1, 0, 5]);
  expect(error.stdout).toMatch(/^edge.agents.json:21 +error +agents-unknown-node/);
});

test('a legacy code page is refused, not guessed', async () => {
  project.write({ 'latin.agents.yaml': Buffer.from(`${YAML}  description: Thé\n`, 'latin1') });
  expect((await project.sm('agents', 'validate', 'latin.agents.yaml')).stderr).toContain(':6: the text is not UTF-8');
});

test('--as overrides the guess', async () => {
  expect((await project.json('agents', 'validate', 'note.json', '--as', 'manifest')).ok).toBe(false);
});
