import { expect, test } from 'vitest';
import { groupByFolder } from '../../host/web/graph/groups.ts';
import { layOut } from '../../host/web/graph/layout.ts';

const many = (count, pathOf) => Array.from({ length: count }, (_, index) => pathOf(index));
const leaves = ({ folder, children }) => (children.length > 0 ? children.flatMap(leaves) : [folder]);

test.each([
  ['a small project by its top folders', ['a.md', 'docs/a.md', 'docs/more/b.md'], ['', 'docs']],
  [
    'below the one folder that holds all',
    ['.claude/agents/a.md', '.claude/skills/b/SKILL.md'],
    ['.claude/agents', '.claude/skills'],
  ],
  [
    'a marketplace by package',
    ['a.md', ...many(90, (n) => `plugins/p${n % 2}/agents/${n}.md`)],
    ['', 'plugins/p0', 'plugins/p1'],
  ],
  ['many skills as one', many(200, (n) => `.claude/skills/${n}/SKILL.md`), ['.claude/skills']],
  ['a flat folder as one', many(200, (n) => `${n}.md`), ['']],
])('groups %s', (_name, paths, folders) => {
  expect(leaves(groupByFolder(paths))).toEqual(folders);
});

const nodes = many(300, (n) => ({ path: `p${n % 7}/${n}.md`, linksInCount: 1 }));
const links = many(200, (n) => ({ source: nodes[n].path, target: nodes[(n * 8 + 7) % 300].path }));

test("every node is inside its folder's circle, and clear of the others", () => {
  const { dots, regions } = layOut(nodes, [...links, { source: nodes[0].path, target: 'gone.md' }]);
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  expect(dots.size).toBe(300);
  for (const [path, dot] of dots) {
    const around = regions.filter((region) => distance(region, dot) + dot.r < region.r);
    expect(around.map(({ label }) => label)).toEqual([path.split('/')[0]]);
    expect([...dots.values()].filter((other) => distance(other, dot) < dot.r + other.r)).toEqual([dot]);
  }
});

test('a huge flat folder falls into the notes around each hub, whatever its index links to', () => {
  const notes = many(400, (n) => ({ path: `vault/${n}.md`, linksInCount: 0 }));
  const toHubs = many(300, (n) => ({ source: `vault/${n}.md`, target: `vault/${n - (n % 100)}.md` }));
  const fromIndex = notes.map(({ path }) => ({ source: 'vault/399.md', target: path }));
  const { dots, regions } = layOut(notes, [...toHubs, ...fromIndex]);
  expect(dots.size).toBe(400);
  expect(regions.map(({ label }) => label)).toEqual(['around 0', 'around 100', 'around 200', 'vault']);
});

test('a new link moves nothing outside its group', () => {
  const elsewhere = ({ dots }) => [...dots].filter(([path]) => !path.startsWith('p0/'));
  const before = layOut(nodes, links);
  expect(elsewhere(layOut(nodes, [...links, { source: 'p0/0.md', target: 'p0/70.md' }]))).toEqual(elsewhere(before));
});
