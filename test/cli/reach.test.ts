import { beforeAll, expect, test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { nodeRoute, serve } from '../support/server.ts';

const [BREW, TASTE] = ['.claude/skills/brew', '.claude/skills/taste'];
const [SKILL, SCRIPT] = [`${BREW}/SKILL.md`, `${BREW}/scripts/boil.sh`];
const links = (...targets) => targets.map((target) => `See [this](${target}).`).join('\n');
const FILES = {
  [SKILL]: skill(
    'brew',
    links('a.md', 'gone.md', 'README.md', '../../../docs/guide.md', '../taste', '../taste/cups.md'),
  ),
  [`${BREW}/a.md`]: links('b.md', 'SKILL.md', '../../shared/water.md'),
  [`${BREW}/b.md`]: `${links('a.md', 'scripts/boil.sh', 'scripts/boil.sh')}\nAsk @sommelier.`,
  [`${BREW}/README.md`]: links('history.md'),
  [`${BREW}/history.md`]: 'Old.',
  [SCRIPT]: 'true',
  [`${TASTE}/SKILL.md`]: skill('taste', links('cups.md', '../brew/SKILL.md')),
  [`${TASTE}/cups.md`]: links('saucers.md'),
  [`${TASTE}/saucers.md`]: 'Flat.',
  '.claude/shared/water.md': links('wells.md'),
  '.claude/shared/wells.md': 'Deep.',
  '.claude/agents/sommelier.md': skill('sommelier'),
  '.claude/commands/serve.md': skill('serve', 'Run /brew.'),
  'CLAUDE.md': '@docs/guide.md',
  'docs/guide.md': links('all.md'),
  'docs/all.md': links('more.md'),
  'docs/more.md': 'More.',
  'unlinked.sh': 'true',
  '.skill-map/settings.json': { rules: { 'broken-ref': { severity: 'off' } } },
};

const project = createProject(FILES);
const pathsOf = (list) => list.map(({ path }) => path);
let scan;
beforeAll(async () => {
  scan = await project.json('scan');
});

test('a skill pulls in its own and shared files, and stops at what is meant as "see also"', async () => {
  const { files, invokes, tokens } = (await project.json('show', SKILL)).pullsIn;
  const expected = [
    `${BREW}/a.md`,
    `${BREW}/README.md`,
    'docs/guide.md',
    `${TASTE}/cups.md`,
    `${BREW}/b.md`,
    '.claude/shared/water.md',
    SCRIPT,
    '.claude/shared/wells.md',
  ];
  expect(pathsOf(files)).toEqual(expected);
  expect(files[6]).toEqual({ path: SCRIPT, kind: 'file', tokens: null, via: `${BREW}/b.md` });
  expect(invokes.map(({ path, link }) => `${link} ${path}`)).toEqual([
    `references ${TASTE}/SKILL.md`,
    'mentions .claude/agents/sommelier.md',
  ]);
  const weigh = (paths) =>
    scan.nodes.reduce((sum, node) => sum + (paths.includes(node.path) ? node.tokens.total : 0), 0);
  expect(tokens).toEqual({ alone: weigh([SKILL]), withFiles: weigh([SKILL, ...expected]) });
  expect((await project.sm('show', SKILL)).stdout).toMatch(
    new RegExp(`pulls in +${tokens.withFiles} tokens.*Pulls in \\(8\\).*loaded apart \\(2\\).*if removed \\(3\\)`, 's'),
  );
});

test('an import is followed wherever it leads', async () => {
  expect(pathsOf((await project.json('show', 'CLAUDE.md')).pullsIn.files)).toEqual(['docs/guide.md', 'docs/all.md']);
});

test('a script breaks what names it, the skill that pulls it in, and what calls that skill', async () => {
  expect((await project.json('show', SCRIPT)).ifRemoved).toEqual({
    direct: [{ path: `${BREW}/b.md`, kind: 'note', lines: [2, 3] }],
    indirect: [
      { path: SKILL, kind: 'skill', via: `${BREW}/a.md` },
      { path: '.claude/commands/serve.md', kind: 'command', via: SKILL },
    ],
    truncated: false,
  });
  expect((await project.sm('show', SCRIPT)).stdout).toMatch(/not a node.*b\.md +line 2, 3.*serve\.md +via/s);
});

test.each([
  [`${BREW}/history.md`, []],
  ['docs/all.md', []],
  [`${TASTE}/saucers.md`, [`${TASTE}/SKILL.md`]],
  ['.claude/shared/wells.md', [SKILL, '.claude/commands/serve.md']],
])('%s is reached only by those that pull it in', async (path, expected) => {
  expect(pathsOf((await project.json('show', path)).ifRemoved.indirect)).toEqual(expected);
});

test.each([`${BREW}/gone.md`, 'unlinked.sh', TASTE])('%s is not shown as a linked file', async (path) => {
  expect((await project.sm('show', path)).code).toBe(5);
});

test('the server says the same', async () => {
  const server = await serve(project, '--no-watcher');
  const { pullsIn, ifRemoved } = await project.json('show', SKILL);
  expect((await server.get(nodeRoute(SKILL))).item).toMatchObject({ pullsIn, ifRemoved });
  const file = (path) => server.get(nodeRoute(path).replace('/nodes/', '/files/'));
  const { elapsedMs: _ms, ...shown } = await project.json('show', SCRIPT);
  expect(await file(SCRIPT)).toEqual(shown);
  expect(await file('unlinked.sh')).toMatchObject({ error: { code: 'not-found' } });
});

test('without tokens the weight is unknown, and a trail that is cut short says so', async () => {
  const chain = Array.from({ length: 20 }, (_, index) => [`${BREW}/${index}.md`, links(`${index + 1}.md`)]);
  const long = createProject({ [SKILL]: skill('brew', links('0.md')), ...Object.fromEntries(chain) });
  await long.scan();
  expect((await long.json('show', SKILL)).pullsIn).toMatchObject({ files: { length: 20 }, tokens: null });
  expect((await long.sm('show', SKILL)).stdout).toMatch(/pulls in +unknown/);
  expect((await long.sm('show', `${BREW}/19.md`)).stdout).toContain('Breaks if removed (at least 1)');
});
