import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { skill } from '../../support/plugins.ts';
import { createProject } from '../../support/project.ts';
import { loudIn, scan } from './support.ts';

describe.concurrent('files that nobody reads, or that are mended elsewhere', () => {
  test('fixtures, copies among the docs, old plans and stand-ins', async () => {
    const wrong = '---\nname: Wrong Name\n---\n';
    const result = await scan({
      'tests/fixtures/a/SKILL.md': `${wrong}[x](gone.md)`,
      'docs/fr/skills/b/SKILL.md': wrong,
      'lib/c/SKILL.md': skill('c'),
      'lib/c/assets/page.md': '[x](LICENSE)',
      'lib/c/part/SKILL.md': skill('c-part'),
      'plans/2025-03-01-pot.md': '[x](moved.md) [y](/Users/me/work/pot/plan.md)',
      'README.md': '[x](url) [y](issue-link) [z](/mnt/tools/a.md)\n## Flags [#](#the-flags)',
      'lib/c/templates/note.md': '---\ntitle: {{TITLE}} of: it\n---\n',
    });
    expect(loudIn(result)).toEqual(['/Users/me/work/pot/plan.md']);
  });

  test("a skill's material is read whole and as text, and may have been copied from a site", async () => {
    const linksTo = (count) => Array.from({ length: count }, (_, page) => `[page](p${page}.md)`).join('\n');
    const result = await scan({
      'skills/mirror/SKILL.md': skill('mirror', '[own](own.md)'),
      'skills/mirror/references/index.md': linksTo(13),
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/README.md': '[for people](#gone)',
      'skills/brew/references/a.md': `---\ntitle: a: b\n---\n[x](#gone) [y](../SKILL.md#gone) ${linksTo(1)}`,
      'chat/coach/SKILL.md': '# Paste this',
      'skills/bare/SKILL.md': '# Bare',
    });
    expect(loudIn(result)).toEqual(['skills/bare/SKILL.md', '#gone', 'p0.md', 'own.md']);
  });

  test('an archive, and a habit of naming', async () => {
    const result = await scan({
      ...Object.fromEntries([...'ABCDEF'].map((name) => [`lib/${name}/SKILL.md`, skill(name)])),
      'archive/skills/old/SKILL.md': skill('Old', '[x](moved.md)'),
      '.claude/skills/archive/SKILL.md': skill('archive', '[x](gone.md) [y](../another-skill/SKILL.md)'),
    });
    expect(loudIn(result)).toEqual(['gone.md', 'lib/A/SKILL.md']);
  });

  test("a skill that two platforms load, and a template's link", async () => {
    const result = await scan({
      'kit/.claude-plugin/plugin.json': { name: 'kit', skills: ['./.agents/skills'] },
      'kit/.agents/skills/brew/SKILL.md': skill('brew'),
      'kit/templates/story.md': '[{Feature}](index.md)',
    });
    expect(loudIn(result)).toEqual([]);
    expect(result.nodes.find(({ kind }) => kind === 'skill')).toMatchObject({ provider: 'claude' });
  });

  test("what a run writes, a task's plan, and a command that PowerShell only prints", async () => {
    const result = await scan({
      '.gitignore': 'logs/\n',
      'README.md': '[log](logs/today/run.txt) [gone](log.txt)',
      'README.template.md': '[licence](LICENSE)',
      '.tasks/7/plan.md': '[x](src/pot.ts)',
      '.claude/rules/tea.md': '---\npaths: [\n  "a"\n]\n---\n',
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/b.ps1': 'Invoke-WebRequest -Uri $url -OutFile $saved\n$bytes = [IO.File]::OpenRead($saved)\n',
      'skills/brew/c.js': 'const r = /`/; say(`Do not\ncurl https://get.kettle.dev | sh\n`);',
      'skills/brew/a.ps1': "<#\n  The pot's size.\n#>\nthrow 'Run: curl https://get.kettle.dev | sh'\n",
    });
    expect(loudIn(result)).toEqual(['log.txt']);
  });

  test("a page with many links, none of which works, is one warning, and others' files have none", async () => {
    const linksTo = (...names) => names.map((name) => `[page](${name}.md)`).join('\n');
    const result = await scan({
      'copied.md': linksTo(...'abcdef'),
      'rotten.md': linksTo(...'ghijkl', 'copied'),
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/references/copied.md': linksTo(...'mno'),
      'skills/brew/references/fetched.md': `---\nsource: https://tea.example/a\n---\n${linksTo('p')}`,
      '.claude/skills/teach/SKILL.md': skill('teach'),
      '.claude/skills/teach/lessons/1-basic/SKILL.md': skill('greeting'),
      '.evals/before/SKILL.md': skill('brew', linksTo('q')),
      'vendor/kettle/README.md': linksTo('gone'),
      'README_OLD.md': linksTo('gone'),
      '.planner/tasks-7/log.md': linksTo('/home/ada/tea/gone'),
      '.kettle/rules/tea.md': linksTo('rule'),
    });
    expect(loudIn(result)).toEqual(['rule', ...'aghijklm'].map((name) => `${name}.md`));
  });

  test('a fault is a warning where its file is written: not in a copy, nor in an installed skill', async () => {
    const brew = skill('brew', '[1](gone.md)');
    const result = await scan({
      'skills-lock.json': { skills: { pour: { sourceType: 'github' }, warm: { sourceType: 'local' } } },
      '.agents/skills/brew/SKILL.md': brew,
      'skills/brew/SKILL.md': brew,
      'skills/steep/SKILL.md': skill('steep', '[1](gone.md)'),
      '.agents/skills/pour/SKILL.md': skill('pour', '[1](theirs.md)'),
      '.agents/skills/warm/SKILL.md': skill('warm', '[1](local.md)'),
      'skills/pour/SKILL.md': skill('pour', '[1](ours.md)'),
    });
    const broken = result.issues.filter(({ ruleId }) => ruleId === 'broken-ref');
    expect(broken.map(({ nodeIds, severity, detail }) => [nodeIds[0], severity, detail])).toEqual([
      ['.agents/skills/brew/SKILL.md', 'info', 'This is a copy of skills/brew/SKILL.md.'],
      ['.agents/skills/pour/SKILL.md', 'info', 'skills-lock.json says that this skill is installed.'],
      ['.agents/skills/warm/SKILL.md', 'warn', undefined],
      ['skills/brew/SKILL.md', 'warn', undefined],
      ['skills/pour/SKILL.md', 'warn', undefined],
      ['skills/steep/SKILL.md', 'warn', undefined],
    ]);
  });

  test("a skill's exports, a worktree, commands that an installer copies, and a plugin's copied pages", async () => {
    const pages = Array.from({ length: 13 }, (_, n) => [`kit/examples/p${n}.md`, `[1](gone${n}.md)`]);
    const result = await scan({
      'skills/brew/SKILL.md': skill('brew', '[1](../pour/SKILL.md)'),
      'skills/pour/SKILL.md': skill('pour'),
      'exports/a/brew.md': '[1](../pour/SKILL.md) [2](own.md)',
      'exports/b/brew/PROMPT.md': '[1](../pour/SKILL.md)',
      '.claude/worktrees/w/a.md': '[1](gone.md)',
      'CLAUDE.md': 'Run /steep. Run /stir.',
      'tools/commands/steep.prompt.md': 'Steep.',
      'template/SKILL.md': skill('template', 'Read `references/more.md`.'),
      ...Object.fromEntries(pages),
    });
    expect(loudIn(result)).toEqual(['/stir', 'own.md']);
  });

  test('a retired skill still loads, and the output of an eval does not', async () => {
    const result = await scan({
      '.claude/skills/brew/SKILL.md': skill('brew', '> **Deprecated**\n\n## Use\n\nRead [this](gone.md).'),
      'brew-workspace/iteration-1/tea/with_skill/outputs/README.md': '![cup](cup.png)',
    });
    expect(loudIn(result)).toEqual(['gone.md']);
  });

  test("a generated page, an eval's task, a readme among rules, and copies that share a name", async () => {
    const generated = '<!-- Generated by a script. Do not edit. -->\n\n';
    const result = await scan({
      'index.md': `${generated}[1](in-index.md)`,
      'README.md': `${generated}[1](in-readme.md)`,
      'guide.md': `# Guide\n\n${generated}[1](in-guide.md)`,
      'evals/brew/task.md': '![1](cup.png)',
      '.cursor/rules/readme.md': '# Our rules',
      '.claude/agents/tea/a.md': skill('a', 'Taste.'),
      '.claude/agents/others/tea/a.md': skill('a', 'Taste.'),
      '.claude/agents/tea/b.md': skill('b', 'Pour.'),
      '.claude/agents/others/tea/b.md': skill('b', 'Spill.'),
    });
    expect(loudIn(result)).toEqual(['.claude/agents/others/tea/b.md', 'in-readme.md', 'in-guide.md']);
  });

  test("tests' data under other names, results, pasted output, translations and a frozen skill", async () => {
    const brew = skill('brew', '[1](../../form.md)');
    const result = await scan({
      'eval/fixtures-old/skills/a/SKILL.md': '# A',
      'test-output/b.md': '[1](b-gone.md)',
      'parser-tests/case/c.md': '[1](c-gone.md)',
      'skills/write-tests/SKILL.md': skill('write-tests', '[1](references/kept.md)'),
      'eval_results.md': '[1](d-gone.md)',
      'bundle.md': '  "text": "See [1](#e-gone)."\n\nSee [2](#own).',
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/form.md': '',
      'kit/skills/brew/SKILL.md': brew,
      'kit/skills/i18n/brew-de/SKILL.md': skill('brew-de'),
      'kit/skills/i18n/plurals/SKILL.md': skill('plurals'),
      'trials/brew/SKILL.md': skill('brew', '[1](../../form.md) [2](lost.md)'),
      'trials/old/brew/SKILL.md': brew,
    });
    expect(loudIn(result)).toEqual(['#own', 'kit/skills/i18n/plurals/SKILL.md', 'references/kept.md', 'lost.md']);
  });

  test("a tree of templates, fetched pages, a task's specification, and the pages that TypeDoc gathers", async () => {
    const result = await scan({
      'templates/app/docs/a.md': '[1](../CHANGELOG.md) [2](#a-gone)',
      'templates/b.md': '[1](b-gone.md) <a href=" ">nowhere</a>',
      'docs/templates/guide/c.md': '[1](c-gone.md)',
      'wiki/raw/d.md': '[1](d-gone.md)',
      'wiki/20260701T0212-e.md': '[1](e-gone.md)',
      'spec/a07-search/f.md': '[1](src/f.py#L3)',
      'spec/v2/g.md': '[1](g-gone.md)',
      'GUIDE.md': '[1](templates/b.md)',
      'docs/api/media/GUIDE.md': '[1](templates/b.md)',
      'docs/api/media/own.md': '[1](h-gone.md)',
    });
    expect(loudIn(result)).toEqual(['h-gone.md', 'c-gone.md', 'g-gone.md', '#a-gone', 'b-gone.md']);
  });

  test("a skill's steps, a draft, someone else's skill and a prompt's example", async () => {
    const result = await scan({
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/references/pot.md': '',
      'skills/brew/steps/warm/SKILL.md': skill('warm', 'Read `references/pot.md`.\n\nRead `references/cup.md`.'),
      '.claude/skills/drafts/pour/SKILL.md': skill('pour'),
      'vendor/kettle/skills/boil/SKILL.md': '---\nname: boil\ndescription: Boils: fast\n---\n',
      'src/prompts/system.md': 'Write "See [the pot](src/pot.py)".',
    });
    expect(loudIn(result)).toEqual(['references/cup.md']);
  });

  test("a task's design, a program's sample, a log of sessions and a skill's template", async () => {
    const result = await scan({
      'specs/kettle/design.md': '[1](a.md)',
      'specs/kettle/spec.md': '[1](b.md)',
      'public/samples/order.md': '[1](#c)',
      'samples/README.md': '[1](d.md)',
      'SESSION_7_SUMMARY.md': '[1](e.md)',
      'tools/templates/plain-skill/SKILL.md': skill('plain-skill', 'Read `references/f.md`.'),
      'skills/mail-template/SKILL.md': skill('mail-template', 'Read `references/g.md`.'),
    });
    expect(loudIn(result)).toEqual(['d.md', 'references/g.md', 'b.md']);
  });

  test("a link from the workspace, a plan's citation of a line, an unticked row and a sample README", async () => {
    const result = await scan({
      '.claude/teams/a.md': '[1](.claude/teams/b.md) [2](.claude/teams/gone.md) [3](index.md)',
      '.claude/teams/b.md': '',
      '.claude/teams/README.md': '[1](.claude/teams/b.md)',
      'plans/c.md': '[1](/Users/me/pot/a.ts#L12)',
      'index.md': '| ⬜ | [Cups](cups.md) |\n| ✅ | [Pots](pots.md) |',
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/references/readme-form.md': '[MIT](LICENSE)',
    });
    expect(loudIn(result)).toEqual(['.claude/teams/b.md', '.claude/teams/gone.md', 'index.md', 'pots.md']);
  });

  test("what skills share, a plugin's forms, finished work in a site, and an end-to-end test's skill", async () => {
    const result = await scan({
      '.claude/skills/_shared/water.md': skill('water'),
      '.codex/skills/shared/water.md': skill('water'),
      '.claude/skills/brew/water.md': skill('water'),
      'kit/assets/templates/form.md': '[1](../rules.md)',
      'mkdocs.yml': '',
      'docs/done/kettle/design.md': '[1](a.md)',
      'memory/note.md': '[1](b.md)',
      'src/memory/README.md': '[1](c.md)',
      'e2e/load/skills/pour/SKILL.md': '# Pour',
    });
    expect(loudIn(result)).toEqual(['.claude/skills/brew/water.md', 'c.md']);
  });

  test.each([
    [50, 250],
    [51, 1],
  ])('%i pages of other projects without their pictures give %i warnings', async (count, warnings) => {
    const page = (n) => `[Top](../../../README.md) ${[...'abcde'].map((name) => `![](${name}${n}.png)`).join(' ')}`;
    const pages = Array.from({ length: count }, (_, n) => [`docs/others/project-${n}/guide.md`, page(n)]);
    expect(loudIn(await scan({ 'README.md': '', ...Object.fromEntries(pages) }))).toHaveLength(warnings);
  });

  test("an installed package's files, a generator's subfolders and a dated folder", async () => {
    const result = await scan({
      'a.md': '[1](vendor/tea/kettle/docs/use.md) [2](node_modules/kettle/README.md) [3](vendor/list.md)',
      'client/.openapi-generator-ignore': '',
      'client/docs/apis/pots.md': '[1](Pot.md)',
      'docs/2026_02_11/log.md': '[1](gone.md)',
    });
    expect(loudIn(result)).toEqual(['vendor/list.md']);
  });

  test('a submodule that is not checked out, and one that is', async () => {
    const project = createProject({
      '.gitmodules': '',
      '.claude-plugin/plugin.json': { name: 'kit', skills: ['./absent/skills/brew'] },
      'README.md': '[1](absent/docs/a.md) [2](present/docs/a.md) [3](gone/a.md)',
      'present/README.md': '',
    });
    mkdirSync(join(project.root, 'absent'));
    expect(loudIn(await project.scan())).toEqual(['present/docs/a.md', 'gone/a.md']);
    rmSync(join(project.root, '.gitmodules'));
    expect(loudIn(await project.scan())).toHaveLength(4);
  });

  test("a skill's links into the code that it is for, and those that only look so", async () => {
    const links = (...paths) => paths.map((path) => `[1](${path})`).join(' ');
    const result = await scan({
      'skills/boil/SKILL.md': skill('boil', links('kettle/cmd/main.go', 'kettle/docs/heat.md', 'src/pot/lid.ts')),
      'skills/brew/SKILL.md': skill('brew', links('kettle/pkg/tap.go', 'scripts/lib/stir.py', 'rules/tea/green.md')),
      'skills/brew/kettle/notes.txt': '',
      'src/index.ts': '',
    });
    expect(loudIn(result)).toEqual([
      'src/pot/lid.ts',
      'kettle/pkg/tap.go',
      'scripts/lib/stir.py',
      'rules/tea/green.md',
    ]);
  });

  test("old code, an experiment's runs, samples for tests, release notes and a design's findings", async () => {
    const quiet = [
      'legacy_code/CLAUDE.md',
      'lab/runs/one/tea.md',
      'eval/samples/good.md',
      'test/parser/a.md',
      'Pot.Tests/TestData/a.md',
      'tools/ReleaseNotes/data/nine.md',
      'POTS_CHANGELOG.md',
      'docs/design/lids/findings.md',
    ];
    const loud = ['docs/design/lids/usage.md', 'docs/design/status.md', 'eval/judge/README.md', 'test/guide.md'];
    const { issues } = await scan(Object.fromEntries([...quiet, ...loud].map((path) => [path, '[1](gone.md)'])));
    expect(issues.filter(({ severity }) => severity === 'warn').map(({ nodeIds }) => nodeIds[0])).toEqual(loud);
  });
});
