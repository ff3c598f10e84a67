import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';

const note = (yaml) => `---\n${yaml}\n---\nversion: 1.100\n`;

test("a node's version is the text that was written", async () => {
  const cases = {
    top: ['version: 1.10', '1.10'],
    nested: ['metadata:\n  version: 2.0 # stable', '2.0'],
    both: ['version: 1.1\nmetadata:\n  version: 1.10', '1.10'],
    flow: ['metadata: { author: me, "version": 1.10 }', '1.10'],
    'next-line': ['version:\n  1.10', '1.10'],
    anchored: ['version: &v 1.10', '1.10'],
    zeros: ['version: 007', '007'],
    quoted: ['version: "1.10"', '1.10'],
    repaired: ['description: Tea: green\nmetadata:\n  version: 1.10', '1.10'],
    none: ['name: none', null],
  };
  const files = Object.entries(cases).map(([name, [yaml]]) => [`${name}.md`, note(yaml)]);
  const { nodes } = await createProject(Object.fromEntries(files)).scan();
  expect(Object.fromEntries(nodes.map(({ path, version }) => [path, version]))).toEqual(
    Object.fromEntries(Object.entries(cases).map(([name, [, version]]) => [`${name}.md`, version])),
  );
});

test('show prints it so, while rules still get the number that a platform reads', async () => {
  const project = createProject({ 'a.md': note('version: 1.10'), 'b.md': note('metadata:\n  version: 1.10') });
  expect((await project.scan()).nodes[0].frontmatter).toEqual({ version: 1.1 });
  expect((await project.sm('show', 'a.md')).stdout).toMatch(/^ +version +1\.10$/m);
  expect((await project.sm('show', 'b.md')).stdout).toContain('{"version":"1.10"}');
});
