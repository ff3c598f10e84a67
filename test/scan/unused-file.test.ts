import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { node } from '../../sdk/testkit/builders.ts';
import { makeRuleContext } from '../../sdk/testkit/contexts.ts';
import { plugin, probe, probed, skill, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const empty = (paths) => Object.fromEntries(paths.map((path) => [path, '']));

/** A skill's name, its body, the files that it ships, and the notices that it gets. */
const CASES = [
  ['lone', 'Read [it](refs/a1.md).', ['refs/a1.md', 'refs/b1.md', 'logo.png'], ['logo.png', 'refs/b1.md']],
  ['linked-folder', 'See [all](forms).', ['forms/deep/tax.pdf'], []],
  ['misspelt', 'See [it](refs/steeping-time.md).', ['refs/steeping-times.md'], []],
  ['own-folder', 'See [all](.).', ['tax.pdf'], ['tax.pdf']],
  ['stem', 'Use the Oolong notes, and my green tea.', ['oolong.md', 'green tea.md', 'long.md'], ['long.md']],
  ['pattern', 'Read forms/*.md, langs/<x>.md, os/on-{x}.md.', ['forms/tax.md', 'langs/go.md', 'os/on-mac.md'], []],
  ['sibling', 'Read forms/tax.md.', ['forms/tax.md', 'forms/visa.md'], ['forms/visa.md']],
  ['folded', '', ['old/a1.md', 'old/deep/b1.md', 'old/README.md', 'one/c1.md'], ['old/', 'one/c1.md']],
  [
    'scripted',
    'Run boil.py.',
    ['scripts/boil.py', 'scripts/lib/heat.py', 'scripts/font.ttf', 'scripts/todo.md', 'data/t.csv', 'art/logo.png'],
    ['art/logo.png', 'scripts/todo.md'],
  ],
  ['unscripted', '', ['scripts/boil.py', 'scripts/heat.py'], ['scripts/']],
  [
    'conventions',
    '',
    ['LICENSE.txt', 'CHANGELOG.md', '.env', 'tests/a1.py', 'evals/e.json', 'agents/openai.yaml', 'package.json'],
    [],
  ],
  ['nested', '', ['inner/SKILL.md', 'inner/a1.md'], []],
  ['ignored', '', ['out.log'], []],
];

let noticesOf;
beforeAll(async () => {
  const skills = CASES.map(([name, body, files]) =>
    under(`skills/${name}`, { 'SKILL.md': skill(name, body), ...empty(files) }),
  );
  const project = createProject({
    ...Object.assign({}, ...skills),
    ...under('skills/chain', { 'SKILL.md': skill('chain'), 'a1.md': 'I am a1. Use b1.', 'b1.md': '' }),
    'SKILL.md': skill('project'),
    'stray.txt': '',
    '.gitignore': '*.log',
  });
  const issues = (await project.scan()).issues.filter(({ ruleId }) => ruleId === 'unused-file');
  noticesOf = (start) =>
    issues.flatMap(({ nodeIds, data }) => (nodeIds[0].startsWith(start) ? data.target : [])).sort();
});

test.each(CASES)('the skill %s', (name, _body, _files, expected) => {
  expect(noticesOf(`skills/${name}/`)).toEqual(expected);
});

test('any Markdown of the skill can name a file, but no file names itself', () => {
  expect(noticesOf('skills/chain/')).toEqual(['a1.md']);
});

test("a skill at the project's root does not own the project", () => {
  expect(noticesOf('SKILL.md')).toEqual([]);
});

test('`ctx.list` gives files of any type, and none that is ignored, private or outside', async () => {
  const asked = ['', './a/', 'a/secret', 'door', '.git', '.skill-map', '..', '/etc', 'a/run.sh'];
  const project = createProject({
    ...empty(['a/run.sh', 'a/b/c.md', 'a/key.pem', 'a/secret/x.txt', 'a/mine.txt', 'a/set.bin', 'a/b/.git']),
    ...empty(['.git/config', 'node_modules/x/y.js', '../outside.txt']),
    '.gitignore': '*.pem\nsecret/',
    'a/.skillmapignore': 'mine.txt',
    '.skill-map/settings.json': { ignore: ['*.bin'] },
    ...plugin('lab', { 'main.js': probe(`return Promise.all(${JSON.stringify(asked)}.map((at) => ctx.list(at)));`) }),
  });
  symlinkSync('a/secret', join(project.root, 'door'));
  const inA = ['a/.skillmapignore', 'a/b/c.md', 'a/run.sh'];
  expect(probed(await project.scan())).toEqual([['.gitignore', ...inA], inA, [], [], [], [], [], [], []]);
  expect(probed(await project.scan('a/b', '.git'))[0]).toEqual(['a/b/c.md']);
});

test("the testkit's `list` gives the nodes and the paths in `bodies`", async () => {
  const ctx = makeRuleContext({ nodes: [node({ path: 'a/z.md' }), node({ path: 'ab.md' })] }, { 'a/run.sh': '' });
  expect([await ctx.list('a'), await ctx.list('')]).toEqual([
    ['a/run.sh', 'a/z.md'],
    ['a/run.sh', 'a/z.md', 'ab.md'],
  ]);
});
