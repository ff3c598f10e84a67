import { describe, expect, test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { issuesOf, kindsOf, linksOf } from '../support/results.ts';

const scan = (files) => createProject(files).scan();
const targetsOf = ({ links }, from) => links.filter(({ source }) => source === from).map(({ target }) => target);

test('one repository may mix every platform', async () => {
  const expected = {
    '.agents/skills/a/SKILL.md': 'codex skill',
    '.claude/agents/README.md': 'markdown note',
    '.claude/agents/team/b.md': 'claude agent',
    '.claude/commands/db/seed.md': 'claude command',
    '.claude/rules/style.md': 'claude note',
    '.claude/skills/c/SKILL.md': 'claude skill',
    '.claude/skills/c/references/more.md': 'markdown note',
    '.gemini/agents/d.md': 'gemini agent',
    '.gemini/commands/git/log.toml': 'gemini command',
    '.gemini/skills/e/SKILL.md': 'gemini skill',
    'AGENTS.md': 'codex note',
    'CLAUDE.md': 'claude note',
    'GEMINI.md': 'gemini note',
    'agents/f.md': 'claude agent',
    'agents/plain.md': 'markdown note',
    'docs/agents/g.md': 'markdown note',
    'library/h/SKILL.md': 'agent-skills skill',
    'notes/i.md': 'claude note',
    'plugins/kit/commands/j.md': 'claude command',
    'plugins/listed/agents/k.md': 'claude agent',
    'vault/notes/l.md': 'obsidian note',
  };
  const contentOf = (path) =>
    path.endsWith('.toml')
      ? 'prompt = "Show the log"'
      : /plain|README/.test(path)
        ? ''
        : skill(/(\w+)(\/SKILL)?\.md$/.exec(path)[1].toLowerCase());
  const result = await scan({
    ...Object.fromEntries(Object.keys(expected).map((path) => [path, contentOf(path)])),
    '.claude-plugin/marketplace.json': { name: 'shop', owner: { name: 'The kitchen' }, plugins: [] },
    'plugins/kit/.claude-plugin/plugin.json': { name: 'kit' },
    'vault/.obsidian/app.json': {},
    'pyproject.toml': 'not = "ours"',
  });
  expect(kindsOf(result)).toEqual({
    ...expected,
    '.claude-plugin/marketplace.json': 'claude manifest',
    'plugins/kit/.claude-plugin/plugin.json': 'claude manifest',
  });
  expect(result.issues.map(({ ruleId }) => ruleId)).toEqual(['unused-file']);
  expect(result.providers).toEqual(['agent-skills', 'claude', 'codex', 'gemini', 'markdown', 'obsidian']);
});

describe.concurrent('Claude Code', () => {
  const PLUGINS = {
    'a/.claude-plugin/plugin.json': { name: 'alpha' },
    'a/commands/ship.md': '',
    'a/commands/only.md': '',
    'a/agents/checker.md': skill('code-checker'),
    'b/.claude-plugin/plugin.json': { name: 'beta' },
    'b/commands/ship.md': '',
    '.claude/commands/db/seed.md': '',
    '.claude/skills/folder-name/SKILL.md': skill('given-name'),
  };

  test('names lead to the nearest node, and one name in two plugins is no collision', async () => {
    const result = await scan({
      ...PLUGINS,
      'b/README.md':
        '/ship `/alpha:ship now` **/only** (/db:seed) /folder-name, /given-name. @code-checker `@alpha:code-checker` @agent-code-checker',
    });
    expect(result.issues).toEqual([]);
    expect(targetsOf(result, 'b/README.md')).toEqual([
      'b/commands/ship.md',
      'a/commands/ship.md',
      'a/commands/only.md',
      '.claude/commands/db/seed.md',
      ...Array(2).fill('.claude/skills/folder-name/SKILL.md'),
      ...Array(3).fill('a/agents/checker.md'),
    ]);
  });

  test('a name that nothing answers to is reported only on evidence', async () => {
    const reported = [
      'See /alpha:missing.',
      'See /given-nmae.',
      'Then run /deploy.',
      'Run `/deploy now`.',
      'First: use /deploy-all.',
      'Ask @code-cheker.',
      'See /beta:only.',
    ];
    const passedOver = [
      'See /deploy.',
      'Do not run /deploy. Elsewhere, run /deploy. People run /deploy. Run /other:thing.',
      'Run /clear and run /compact.',
      'Use /health for probes.',
      'The /other:thing.',
      'Ask @alice.',
      'An @Preview.',
      '`npm run /deploy`',
      'Run /usr/bin/env.',
    ];
    const result = await scan({ ...PLUGINS, 'a.md': [...reported, ...passedOver].join('\n') });
    expect(result.issues.map(({ data }) => [data.line, data.target, data.suggestion])).toEqual([
      [1, '/alpha:missing', undefined],
      [2, '/given-nmae', '/given-name'],
      [3, '/deploy', undefined],
      [4, '/deploy', undefined],
      [5, '/deploy-all', undefined],
      [6, '@code-cheker', '@code-checker'],
      [7, '/beta:only', '/alpha:only'],
    ]);
    expect(result.links).toHaveLength(reported.length);
  });

  test('two nodes with one name in one place collide', async () => {
    const project = createProject({
      '.claude/commands/brew-tea.md': '',
      '.claude/skills/other/SKILL.md': skill('Brew_Tea'),
      'sub/.claude/commands/brew-tea.md': '',
    });
    const { code, stdout } = await project.sm('scan', '--json');
    expect(JSON.parse(stdout).issues).toMatchObject([
      {
        ruleId: 'trigger-collision',
        severity: 'error',
        nodeIds: ['.claude/commands/brew-tea.md', '.claude/skills/other/SKILL.md'],
      },
    ]);
    expect(code).toBe(1);
  });

  test('@path imports start from the importing file, and do not count in code', async () => {
    const result = await scan({
      'app/CLAUDE.md': '@docs/a.md, @README @../top `@docs/code.md`\n@docs/gone.md @~/mine.md @types/node',
      'app/docs/a.md': '',
      'app/README': '',
      'top.md': '',
    });
    expect(targetsOf(result, 'app/CLAUDE.md')).toEqual(['app/docs/a.md', 'app/README', 'top.md', 'app/docs/gone.md']);
    expect(issuesOf(result)).toEqual(['app/CLAUDE.md:2 broken-ref: docs/gone.md does not exist']);
  });

  test("frontmatter follows each kind's catalogue, and notes are left alone", async () => {
    const files = {
      '.claude/agents/a.md': '---\nname: a\nmaxturns: 3\nskills: [tea]\n---\n',
      '.claude/skills/tea/SKILL.md': '---\nuser-invocable: maybe\n---\n',
      'notes/n.md': '---\nanything: goes\n---\n',
    };
    const project = createProject(files);
    const result = await project.scan();
    expect(issuesOf(result)).toEqual([
      '.claude/agents/a.md:1 frontmatter-invalid: this agent has no `description`. Add it to the frontmatter.',
      '.claude/agents/a.md:3 unknown-field: `maxturns` is not a known field of this agent. Did you mean `maxTurns`?',
      '.claude/skills/tea/SKILL.md:2 frontmatter-invalid: `user-invocable` must be boolean',
    ]);
    expect(result.links).toMatchObject([{ target: '.claude/skills/tea/SKILL.md', location: { line: 4 } }]);
    expect((await project.scan('--strict')).issues.map(({ severity }) => severity)).toEqual([
      'error',
      'error',
      'error',
    ]);
  });

  test("the spec's base schema is opt-in", async () => {
    const project = createProject({ '.claude/agents/a.md': skill('a'), 'README.md': '' });
    expect((await project.scan()).issues).toEqual([]);
    await project.sm('config', 'set', 'scan.frontmatter', 'spec');
    expect((await project.scan('--changed')).issues).toMatchObject([
      { ruleId: 'frontmatter-invalid', data: { field: 'metadata' } },
    ]);
  });

  test("-g scans the user's own folders and nothing else", async () => {
    const project = createProject({ 'here.md': '' });
    project.writeHome({
      '.claude/commands/mine.md': '',
      '.codex/skills/a/SKILL.md': skill('a'),
      'Documents/private.md': '',
    });
    const result = await project.scan('-g');
    expect([result.scope, result.roots, kindsOf(result)]).toEqual([
      'global',
      ['.claude', '.codex'],
      { '.claude/commands/mine.md': 'claude command', '.codex/skills/a/SKILL.md': 'codex skill' },
    ]);
    expect(await project.json('list', { env: { SKILL_MAP_SCOPE: 'global' } })).toHaveLength(2);
    expect(project.has('.skill-map')).toBe(false);
  });
});

describe.concurrent('other platforms', () => {
  test("Agent Skills: names follow the standard, and references start at the skill's root", async () => {
    const result = await scan({
      'lib/pdf/SKILL.md': skill('pdf', '[a](references/a.md)'),
      'lib/pdf/references/a.md': '[x](references/b.md) [y](b.md)',
      'lib/pdf/references/b.md': '',
      'lib/bad/SKILL.md': skill('Bad--Name'),
      'lib/other/SKILL.md': skill('mismatch'),
      'lib/long/SKILL.md': `---\nname: long\ndescription: ${'x'.repeat(1025)}\n---\n`,
    });
    expect(issuesOf(result)).toEqual([
      expect.stringMatching(/^lib\/bad\/SKILL.md:2 skill-name: .*lower-case/),
      expect.stringMatching(/^lib\/long\/SKILL.md:3 frontmatter-invalid: .*1024/),
      expect.stringMatching(/^lib\/other\/SKILL.md:2 skill-name: .*differs from the folder/),
    ]);
    expect(targetsOf(result, 'lib/pdf/references/a.md')).toEqual(Array(2).fill('lib/pdf/references/b.md'));
  });

  test('Codex: $name invokes a skill', async () => {
    const result = await scan({
      '.agents/skills/make-tea/SKILL.md': skill('make-tea'),
      'AGENTS.md': 'Use $make-tea or `$make-tea`, for $5, in $HOME with $state.\nRun $wash-up.',
    });
    expect(targetsOf(result, 'AGENTS.md')).toEqual([...Array(2).fill('.agents/skills/make-tea/SKILL.md'), '$wash-up']);
    expect(issuesOf(result)).toEqual(['AGENTS.md:2 broken-ref: nothing answers to $wash-up']);
  });

  test('Gemini CLI: TOML commands, includes and imports', async () => {
    const result = await scan({
      '.gemini/commands/git/commit.toml':
        'description = "Commits"\nprompt = """\nFollow @{docs/style.md}\nand @{docs/gone.md} for {{args}}\n"""\n',
      '.gemini/commands/empty.toml': 'description = "Nothing"\n',
      '.gemini/commands/broken.toml': 'description = "a"\nprompt = \n',
      '.claude/commands/git/commit.md': '',
      'GEMINI.md': '@./docs/style.md then /git:commit',
      'docs/style.md': '',
    });
    expect(targetsOf(result, 'GEMINI.md')).toEqual(['docs/style.md', '.gemini/commands/git/commit.toml']);
    expect(issuesOf(result)).toEqual([
      expect.stringMatching(/^\.gemini\/commands\/broken\.toml:2 frontmatter-malformed/),
      expect.stringMatching(/^\.gemini\/commands\/empty\.toml:1 frontmatter-invalid: this command has no `prompt`/),
      '.gemini/commands/git/commit.toml:4 broken-ref: docs/gone.md does not exist',
    ]);
  });

  test('Obsidian: wikilinks', async () => {
    const links = {
      '[[OOLONG]]': 'teas/oolong.md',
      '[[oolong.md|text]]': 'teas/oolong.md',
      '[[Oolong#How to Brew]]': 'teas/oolong.md',
      '[[oolong#^tip]]': 'teas/oolong.md',
      '| a |\n|---|\n| [[oolong\\|Tea]] |': 'teas/oolong.md',
      '![[pot.png|200]]': 'media/pot.png',
      '[[exact]]': 'exact.md',
      '[[near]]': 'daily/near.md',
      '[[far]]': 'a/far.md',
      '[[deep/far]]': 'b/deep/far.md',
      '[md](oolong.md)': 'teas/oolong.md',
    };
    const empty = Object.fromEntries(
      ['media/pot.png', 'exact.md', 'daily/exact.md', 'daily/near.md', 'a/near.md', 'a/far.md', 'b/deep/far.md'].map(
        (path) => [path, ''],
      ),
    );
    const result = await scan({
      ...empty,
      '.obsidian/app.json': {},
      'teas/oolong.md': '---\naliases: [wulong]\n---\n## How to brew\n\nRinse first. ^tip\n',
      'daily/today.md': `${Object.keys(links).join('\n\n')}\n\n\`[[code]]\` %% [[hidden]] %%`,
      'wrong.md': '---\nup: "[[gone]]"\n---\n[[wulong]]\n[[oolong#^nope]]\n[[olong]]',
    });
    expect(targetsOf(result, 'daily/today.md')).toEqual(Object.values(links));
    expect(result.issues.map(({ data }) => [data.line, data.target])).toEqual([
      [2, 'gone'],
      [4, 'wulong'],
      [5, 'oolong#^nope'],
      [6, 'olong'],
    ]);
    expect(result.issues[3].data.suggestion).toBe('oolong');
  });

  test('outside a vault, double brackets are just text', async () => {
    expect(linksOf(await scan({ 'a.md': '[[b]] [[gone]]', 'b.md': '' }))).toEqual([]);
  });
});
