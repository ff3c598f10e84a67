import { describe, expect, test } from 'vitest';
import { HYPHENS } from '../support/claude-plugins.ts';
import { createProject } from '../support/project.ts';

const KEYS = '---\nname: brew\ndescription: Brews.\nversion: one';
const BODY = '# Brew\n\nSteep it: briefly.\nThen pour.\n';
const SKILL = 'skills/brew/SKILL.md';

describe.concurrent('a closing fence that is not alone on its line', () => {
  test.each([
    [`${KEYS}---\n${BODY}`, 4],
    [`${KEYS}---\n${BODY}\n---\nMore.\n`, 4],
    [`${KEYS} ---\n${BODY}`, 4],
    [`${KEYS}\n-----\n${BODY}`, 5],
    [`${KEYS}\n---${BODY}`, 5],
    [`${KEYS}\n--- ${BODY}`, 5],
  ])('keeps the keys, is reported once at its line, and is mended: %j', async (text, line) => {
    const project = createProject({ [SKILL]: text.replaceAll('\n', '\r\n') });
    const { nodes, issues } = await project.scan();
    expect(nodes[0].frontmatter).toEqual({ name: 'brew', description: 'Brews.', version: 'one' });
    expect(issues.filter(({ severity }) => severity !== 'info')).toMatchObject([
      { severity: 'warn', message: expect.stringContaining('alone on a line'), data: { line } },
    ]);
    await project.sm('lint', '--fix');
    expect(project.read(SKILL)).toContain(`${KEYS}\n---\n${BODY}`.replaceAll('\n', '\r\n'));
  });

  test('is an error where the platform needs the line', async () => {
    const { issues } = await createProject({ [`.codex/${SKILL}`]: `${KEYS}---\n${BODY}` }).scan();
    expect(issues).toContainEqual(expect.objectContaining({ ruleId: 'frontmatter-malformed', severity: 'error' }));
  });

  test.each([
    'description: >\n  Usage\n  -----\n  Run it',
    'description: "One\n  ---\n  two"',
    'description: Like ---this---',
    'description: Like ---this---\n# the next',
  ])('is not in %j, although another value lacks its quotes', async (keys) => {
    const text = (hint) => `---\nname: brew\n${keys}\nargument-hint: ${hint}\n---\n${BODY}`;
    const project = createProject({ [SKILL]: text('[a] [b]') });
    await project.sm('lint', '--fix');
    expect(project.read(SKILL)).toBe(text('"[a] [b]"'));
  });

  test('is no value that ends in hyphens, and no table of a body', async () => {
    const { nodes, issues } = await createProject({
      'a.md': '---\ntitle: Wait---\ntea: green\n---\n',
      'b.md': '---\ntitle: Tea\n\nA table\n\n| a |\n|---\n',
      '.claude/commands/d.md': '---\n# Pour\n\nPour it.\n',
      'c.md': '---\n# Tea\n\nIt starts with a rule line.\n',
    }).scan();
    expect(nodes[1].frontmatter).toEqual({ title: 'Wait---', tea: 'green' });
    expect(issues).toMatchObject([{ nodeIds: ['b.md'], message: expect.stringContaining('never closed') }]);
  });
});

test('Claude Code ends a frontmatter at its first three hyphens', async () => {
  const { issues } = await createProject(HYPHENS.files).scan();
  const lines = issues
    .filter(({ ruleId }) => ruleId !== 'unknown-field')
    .map(({ nodeIds, data, severity, message }) => `${nodeIds[0].slice(15)}:${data.line} ${severity} ${message}`);
  expect(lines).toEqual([
    expect.stringMatching(/^comment\.md:4 error .* does not read `tools`\./),
    expect.stringMatching(/^glued\.md:4 info /),
    expect.stringMatching(/^indented\.md:5 info /),
    expect.stringMatching(/^last\.md:4 warn .* cuts the value short/),
    expect.stringMatching(/^longer\.md:5 info /),
    expect.stringMatching(/^quoted\.md:3 error .* cannot parse what is left/),
    expect.stringMatching(/^table\.md:5 error .* does not read `tools`\./),
  ]);
});

describe.concurrent.each([
  ['inside a code block', `\`\`\`\`skill\r\n${KEYS}\n---\n${BODY}\`\`\`\`\n`],
  ['holds only a path', '../../../shelf/brew/SKILL.md'],
])('a file that hides its frontmatter has one issue, which says "%s"', (cause, text) => {
  test('on each platform, at its severity', async () => {
    const severities = {
      '.claude/agents/brew.md': 'error',
      [`.claude/${SKILL}`]: 'error',
      [`.codex/${SKILL}`]: 'error',
      [`.gemini/${SKILL}`]: 'error',
      '.github/agents/brew.agent.md': 'warn',
      'kit/skills/pour/SKILL.md': 'warn',
    };
    const files = Object.fromEntries([...Object.keys(severities), 'note.md'].map((path) => [path, text]));
    const { issues } = await createProject(files).scan();
    expect(issues).toMatchObject(
      Object.entries(severities).map(([path, severity]) => ({
        nodeIds: [path],
        severity,
        message: expect.stringContaining(cause),
      })),
    );
  });
});

test('a command may be an import alone, a line with a path, or start with a sample', async () => {
  const { issues } = await createProject({
    '.claude/commands/a.md': '@../../note.md',
    '.claude/commands/b.md': '../../note.md\n',
    '.claude/commands/c.md': 'Write this:\n```md\n---\nname: brew\n---\n```\n',
    'note.md': '',
  }).scan();
  expect(issues).toEqual([]);
});
