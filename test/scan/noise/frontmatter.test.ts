import { describe, expect, test } from 'vitest';
import { skill } from '../../support/plugins.ts';
import { createProject } from '../../support/project.ts';
import { loudIn, scan } from './support.ts';

describe.concurrent('frontmatter whose fault does no harm', () => {
  test("text between two rule lines is no frontmatter, and Obsidian's headings lose their punctuation", async () => {
    const result = await scan({
      '.obsidian/app.json': {},
      'a.md': '---\n\nSee [[b#Hot Cold]] and [[b#Warm]].\n\n---\n',
      'b.md': '# Hot/Cold',
    });
    expect(loudIn(result)).toEqual(['b#Warm']);
  });

  test('a habit of nesting skills or of a wrong type, a shortened folder and frontmatter that nothing parses', async () => {
    const many = (place, more) => [...'abcdef'].map((name) => [`${place}/${name}/SKILL.md`, skill(name, '', more)]);
    const result = await scan({
      ...Object.fromEntries([...many('.claude/skills/tea'), ...many('lib', 'compatibility: [kettle]\n')]),
      'tea/brewing/SKILL.md': skill('tea-brewing'),
      'forms/day.md': '---\ndate: {{date}}\n---\n',
      'forms/title.md': '---\ntitle: Tea: green\n---\n',
    });
    expect(loudIn(result)).toEqual(['.claude/skills/tea/a/SKILL.md', 'lib/a/SKILL.md']);
  });

  test("no key is corrected to one that a plugin's agent cannot use", async () => {
    const agent = skill('a', '', 'mcp_servers: [kettle]\n');
    const result = await scan({
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/agents/a.md': agent,
      '.claude/agents/a.md': agent,
    });
    expect(result.issues.map(({ nodeIds, message }) => [nodeIds[0], message.includes('mcpServers')])).toEqual([
      ['.claude/agents/a.md', true],
      ['kit/agents/a.md', false],
    ]);
    expect(loudIn(result)).toEqual(['.claude/agents/a.md']);
  });

  test('plan mode on an agent that only reads, and an index among agents', async () => {
    const result = await scan({
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/agents/_index.md': '# Our agents',
      'kit/agents/reads.md': skill('reads', '', 'permissionMode: plan\ntools: Read, Grep\n'),
      'kit/agents/runs.md': skill('runs', '', 'permissionMode: plan\ntools: Read, Bash\n'),
      'kit/agents/with-all.md': skill('with-all', '', 'permissionMode: plan\n'),
    });
    expect(loudIn(result)).toEqual(['kit/agents/runs.md', 'kit/agents/with-all.md']);
  });

  test('a description that goes on with examples at the margin is one fault', async () => {
    const example = '<example>\nContext: Thirst\nuser: "Tea?"\nassistant: "Yes."\n</example>\n';
    const text = `---\nname: taster\ndescription: Tastes tea.\n\n${example}\n${example}model: haiku\n---\nTaste.`;
    const { nodes, issues } = await scan({ 'agents/taster.md': text });
    expect(Object.keys(nodes[0].frontmatter)).toEqual(['name', 'description', 'model']);
    expect(issues).toMatchObject([{ data: { line: 3 }, message: expect.stringContaining('under a `|`') }]);
  });

  test('a value that runs on at the margin stops Codex, unless it is in quotes', async () => {
    const rest = '\n<example>\nContext: Thirst\n</example>';
    const { nodes, issues } = await scan({
      '.codex/skills/a/SKILL.md': `---\nname: a\ndescription: Brews.${rest}\n---\n`,
      '.codex/skills/b/SKILL.md': '---\nname: b\ndescription: "Brews\ntea."\n---\n',
      'note.md': `---\ndescription: Brews.${rest}\n---\n`,
    });
    expect(issues).toMatchObject([
      { severity: 'error', message: expect.stringContaining('under a `|`') },
      { severity: 'info', message: expect.stringContaining('Indent its further lines') },
      { severity: 'info' },
    ]);
    expect(nodes[1].frontmatter.description).toBe('Brews tea.');
  });

  test('an ignored key is a warning only if its value asks for something', async () => {
    const result = await scan({
      '.codex/skills/a/SKILL.md': skill('a', '', 'user-invocable: true\ndisable-model-invocation: false\n'),
      '.codex/skills/b/SKILL.md': skill('b', '', 'disable-model-invocation: true\n'),
      'lib/c/SKILL.md': skill('c', '', 'user_invocable: true\n'),
      'lib/d/SKILL.md': skill('d', '', 'user_invocable: false\n'),
    });
    expect(loudIn(result)).toEqual(['.codex/skills/b/SKILL.md', 'lib/d/SKILL.md']);
  });

  test('the advice for a skill without a folder, and for a matcher with a path', async () => {
    const { issues } = await scan({
      '.claude-plugin/plugin.json': { name: 'kit' },
      'hooks/hooks.json': {
        hooks: { PreToolUse: [{ matcher: 'Edit(docs/**)', hooks: [{ type: 'command', command: 'true' }] }] },
      },
      'skills/SKILL.md': skill('brew'),
    });
    expect(issues.map(({ message }) => message)).toEqual([
      expect.stringContaining("Match `Edit`, and move the rest to the hook's `if`."),
      expect.stringContaining('Move it to skills/brew/SKILL.md.'),
    ]);
  });

  test("outside any platform's folder, Claude Code's hint needs no quotes and a description does", async () => {
    const result = await scan({
      'skills/a/SKILL.md': skill('a', '', 'argument-hint: [leaf] [minutes]\n'),
      'skills/b/SKILL.md': '---\nname: b\ndescription: Brews: fast\n---\n',
    });
    expect(loudIn(result)).toEqual(['skills/b/SKILL.md']);
  });

  test.each([
    ['brew', true],
    ['skills/tea/brew', true],
    ['2026-08-11/brew', true],
    ['kit/skills/brew', true],
    ['kit/steps/brew', false],
    ['claude/skills/brew', false],
    ['dot_claude/skills/brew', false],
    ['runs/20260414-0210/brew', false],
    ['trial/snapshots/brew', false],
    ['skills/_archived-2026-08/brew', false],
  ])('the standard is held to a skill in %s: %s', async (folder, isHeld) => {
    const result = await scan({
      'kit/SKILL.md': skill('kit'),
      [`${folder}/SKILL.md`]: `---\nname: brew\ndescription: Brews: ${'tea '.repeat(300)}\n---\n`,
    });
    const faults = result.issues.filter(({ ruleId }) => ruleId.startsWith('frontmatter'));
    expect(faults.map(({ severity }) => severity)).toEqual(Array(2).fill(isHeld ? 'warn' : 'info'));
  });

  test('a folder that an installer renames, and reports that lie among agents', async () => {
    const result = await scan({
      'skills/brew-skill/SKILL.md': skill('brew'),
      'skills/tea/pouring/SKILL.md': skill('pour'),
      'skills/steeping/SKILL.md': skill('steep'),
      '.claude/agents/reports/monday.md': '# Monday',
    });
    expect(loudIn(result)).toEqual(['skills/steeping/SKILL.md']);
  });

  test('a sentence is no slip for a list', async () => {
    const result = await scan({
      '.github/agents/a.agent.md': skill('a', '', 'handoff: the taster, once it is poured\n'),
      '.github/agents/b.agent.md': skill('b', '', 'handofs: [{ label: Go, agent: a, prompt: Go }]\n'),
    });
    expect(loudIn(result)).toEqual(['.github/agents/b.agent.md']);
  });

  test('skills beside a CLAUDE.md and its settings are a copy of ~/.claude', async () => {
    const text = '---\nname: Green Tea\ndescription: Brews: fast\n---\n';
    const result = await scan({
      'mine/CLAUDE.md': '',
      'mine/settings.json': {},
      'mine/skills/a/SKILL.md': text,
      'mine/skills/b/SKILL.md': '---\nname: b\n---\n',
      'ours/CLAUDE.md': '',
      'ours/skills/a/SKILL.md': text,
    });
    expect(loudIn(result)).toEqual(['mine/skills/b/SKILL.md', 'ours/skills/a/SKILL.md', 'ours/skills/a/SKILL.md']);
  });

  test.each([
    ['abcde', 5],
    ['abcdef', 1],
  ])('values without quotes in %s give %i warnings, and all are mended', async (names, count) => {
    const project = createProject(
      Object.fromEntries(
        [...names].map((name) => [`skills/${name}/SKILL.md`, `---\nname: ${name}\ndescription: Brews: ${name}\n---\n`]),
      ),
    );
    expect(loudIn(await project.scan())).toHaveLength(count);
    expect((await project.sm('lint')).stdout.includes('5 more like it are notices.')).toBe(count === 1);
    await project.sm('lint', '--fix');
    expect((await project.scan()).issues).toEqual([]);
  });

  test('a manifest that is refused has the error, and not each agent that it meant to list', async () => {
    const result = await scan({
      '.claude-plugin/plugin.json': { name: 'kit', agents: ['taster'] },
      'agents/taster.md': skill('taster'),
    });
    expect(loudIn(result)).toEqual(['.claude-plugin/plugin.json']);
  });

  test('one move mends a flat skill in a misspelt folder', async () => {
    const { issues } = await scan({ '.claude/skill/brew.md': skill('brew') });
    expect(issues).toMatchObject([{ message: expect.stringContaining('.claude/skills/, as <name>/SKILL.md.') }]);
  });

  test('instructions are read as text, and so are many skills with no frontmatter', async () => {
    const bare = [...'abcdef'].map((name) => [`skills/${name}/SKILL.md`, `# ${name}`]);
    const text = '---\nglobs: *\n---\n';
    const result = await scan({ 'AGENTS.md': text, 'GEMINI.md': text, ...Object.fromEntries(bare) });
    expect(loudIn(result)).toEqual(['skills/a/SKILL.md']);
  });

  test('a skill that has its kind in its name moves to a folder without it', async () => {
    const { issues } = await scan({
      '.claude/skills/brew.skill.md': skill('brew'),
      '.codex/skills/brew.skill.md': skill('brew'),
    });
    expect(issues).toMatchObject(Array(2).fill({ message: expect.stringContaining('brew/SKILL.md') }));
  });
});
