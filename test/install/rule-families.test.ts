// Real rule packages of the four families, installed once and in one command.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { lockOf } from '../support/packages.ts';
import { createProject } from '../support/project.ts';
import { engineOf, startRegistry } from '../support/registry.ts';
import { placesOf } from '../support/results.ts';

const FAMILIES = [
  {
    family: 'markdownlint',
    id: 'markdownlint',
    slip: 'Words and a\ttab.',
    ruleId: 'md010',
    alias: 'no-hard-tabs',
    column: 12,
    comment: '<!-- markdownlint-disable MD010 -->',
    config: { '.markdownlint.yaml': 'MD010: false\n' },
  },
  {
    family: 'remark',
    id: 'remark-preset-lint-recommended',
    slip: 'See [nothing] here.',
    ruleId: 'no-undefined-references',
    alias: 'remark-lint-no-undefined-references',
    column: 5,
    comment: '<!--lint disable no-undefined-references-->',
    config: { '.remarkrc.json': { plugins: [['remark-lint-no-undefined-references', { allow: ['nothing'] }]] } },
  },
  {
    family: 'retext',
    id: 'retext-equality',
    slip: 'Ask the chairman.',
    ruleId: 'chairman-chairwoman',
    alias: 'retext-equality',
    column: 9,
    comment: '<!--retext disable-->',
    config: { '.retextrc.json': { plugins: [['retext-equality', { ignore: ['chairman'] }]] } },
  },
  {
    family: 'textlint',
    id: 'textlint-rule-write-good',
    slip: 'Tea is very good.',
    ruleId: 'write-good',
    alias: 'textlint',
    column: 8,
    comment: '<!-- textlint-disable write-good -->',
    config: { '.textlintrc.json': { rules: { 'write-good': { weasel: false, adverb: false } } } },
  },
];

const page = (...lines) => `---\nname: page\n---\n\n# Page\n\n${lines.join('\n\n')}\n`;
const installed = createProject();

function projectWith(id, files) {
  const project = createProject(files, { home: installed.home });
  const folder = `.skill-map/plugins/${id}`;
  cpSync(join(installed.root, folder), join(project.root, folder), { recursive: true });
  return project;
}

beforeAll(async () => {
  const names = [...FAMILIES.map(({ id }) => id), 'markdownlint-rule-search-replace', 'textlint-rule-stop-words'];
  const registry = await startRegistry();
  registry.seed([...names, ...FAMILIES.flatMap(({ family }) => engineOf(family))]);
  const { code, stderr } = await registry.serve(installed).sm('plugins', 'install', ...names);
  expect(code, stderr).toBe(0);
}, 240_000);

test("each family's packages become one plugin", () => {
  const entries = Object.entries(lockOf(installed.root).plugins);
  expect(Object.fromEntries(entries.map(([id, { rules }]) => [id, [rules.family, rules.packages.length]]))).toEqual({
    markdownlint: ['markdownlint', 2],
    'remark-preset-lint-recommended': ['remark', 1],
    'retext-equality': ['retext', 1],
    'textlint-rule-write-good': ['textlint', 2],
  });
});

test.each(FAMILIES)(
  '$family gives its own id, place and link, and follows frontmatter, comments, its configuration and the settings',
  async ({ id, slip, ruleId, alias, column, comment, config }) => {
    const [[configName, configText]] = Object.entries(config);
    const project = projectWith(id, {
      'plain.md': page(slip),
      'commented.md': page(comment, slip),
      'silenced.md': page(`<!-- sm-disable-next-line ${alias} -->\n${slip}`),
      'configured/page.md': page(slip),
      [`configured/${configName}`]: configText,
      '.skill-map/settings.json': { rules: { [alias]: { severity: 'error' } } },
    });
    const result = await project.scan();
    expect(placesOf(result, id)).toEqual([`plain.md:7 ${ruleId}`]);
    expect(result.issues).toMatchObject([
      { severity: 'error', data: { column, helpUrl: expect.stringMatching(/^https:/) } },
    ]);
  },
);

test("a custom rule takes options from the settings, and its fix's offsets count the frontmatter", async () => {
  const options = { rules: [{ name: 'drink', message: 'Prefer tea', search: 'coffee', replace: 'tea' }] };
  const text = page('Some coffee.');
  const settings = { rules: { 'search-replace': { options } } };
  const { issues } = await projectWith('markdownlint', { 'a.md': text, '.skill-map/settings.json': settings }).scan();
  const start = text.indexOf('coffee');
  expect(issues).toMatchObject([
    { ruleId: 'search-replace', severity: 'warn', data: { line: 7, edits: [{ start, end: start + 6, text: 'tea' }] } },
  ]);
});

test('a rule reads its own word list', async () => {
  const id = 'textlint-rule-write-good';
  const result = await projectWith(id, { 'a.md': page('We utilize tea.') }).scan();
  expect(placesOf(result, id)).toContain('a.md:7 stop-words');
});
