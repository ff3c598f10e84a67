import { describe, expect, test } from 'vitest';
import { SKILLS_AS_COMMANDS } from '../../support/claude-plugins.ts';
import { skill } from '../../support/plugins.ts';
import { linksOf } from '../../support/results.ts';
import { loudIn, scan } from './support.ts';

describe.concurrent('a name is reported where an agent would act on it', () => {
  test("an order to run an unknown name counts in a project's file, and not in a plugin's", async () => {
    const result = await scan({
      '.claude/commands/a.md': 'Run /mine.',
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/b.md': 'Run /theirs. Run /kit:gone.',
      'kit/skills/b/SKILL.md': skill('b'),
      'docs/guide.md': 'Run /shown.',
    });
    expect(loudIn(result)).toEqual(['/mine', '/kit:gone']);
  });

  test("a plugin's skill does not collide with the project's own, and a list is no slip for a name", async () => {
    const result = await scan({
      '.claude-plugin/plugin.json': { name: 'kit' },
      '.claude/skills/brew/SKILL.md': skill('brew'),
      'skills/brew/SKILL.md': '---\nagents: [one, other]\n---\n',
      'hooks/warm.md': '---\nname: warm\ndescription: Warms the pot\ntools: [Write]\n---\n',
      'agents/a.md': skill('twin'),
      'agents/b.md': skill('twin'),
    });
    expect(loudIn(result)).toEqual(['agents/a.md']);
  });

  test('one cause is one error, and a name with other separators is found', async () => {
    const result = await scan({
      '.claude/skills/brew.md': skill('brew'),
      '.claude/commands/tea-pour.md': 'Pour.',
      '.claude/commands/menu.md': `${'Run /brew.\n'.repeat(6)}Run /tea:pour.`,
      'commands/menu.md': skill('menu'),
    });
    expect(loudIn(result)).toEqual(['.claude/skills/brew.md']);
    expect(result.issues.filter(({ ruleId }) => ruleId === 'broken-ref')).toHaveLength(7);
  });

  test("a listed command's pages, an empty list and a route", async () => {
    const result = await scan({
      '.claude-plugin/plugin.json': { name: 'kit', commands: ['./commands/health.md'] },
      'commands/health.md': '---\ntools: []\n---\nAsk an endpoint (e.g., /healthz).',
      'commands/steps/one.md': '# One\n/health를 실행한다.',
      'skills/brew/SKILL.md': skill('brew'),
      'skills/brew/pour/SKILL.md': '# Pour',
      'commands/unlisted.md': '# Unlisted',
    });
    expect(loudIn(result)).toEqual(['commands/unlisted.md']);
    expect(linksOf(result)).toContain('commands/steps/one.md invokes commands/health.md');
  });

  test("a plugin's command answers to its `name` too, and stand-ins, lessons, caches and others' files", async () => {
    const result = await scan({
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/a.md': skill('tea:brew'),
      'kit/commands/b.md': skill('tea:brew'),
      'kit/README.md': '`/kit:tea:brew` `/kit:a` `/kit:gone` [1](notes/xxx.md)',
      'kit/skills/plugin-creator/SKILL.md': skill('plugin-creator', 'Name it `/kit:yours`.', 'tools: [make.py]\n'),
      'kit/skills/pour/SKILL.md': skill('pour', 'Read `references/cups.md`.'),
      'kit/skills/pour/references/cups.md': '',
      '.claude/skills/on-kit/SKILL.md': skill('on-kit', 'Keep `references/cups.md` short.'),
      '.remote-cache/skills/a/SKILL.md': '# Fetched',
      'tea-cache/skills/a/SKILL.md': '# Ours',
      '.claude/commands/c.md': skill('other'),
      'CLAUDE.md': 'Run /other.',
    });
    expect(loudIn(result)).toEqual(['/other', '/kit:gone', 'tea-cache/skills/a/SKILL.md']);
  });

  test("a command that hands over to its skill, a numbered folder, and a root skill's docs", async () => {
    const result = await scan({
      '.claude/skills/brew/SKILL.md': skill('brew'),
      '.claude/commands/brew.md': 'Follow the `brew` skill.',
      '.claude/skills/pour/SKILL.md': skill('pour'),
      '.claude/commands/pour.md': 'Follow the `brew` skill, and pour.',
      'skills/01-taste/SKILL.md': skill('taste'),
      'SKILL.md': skill('kitchen'),
      'docs/api.md': 'The kettle answers at `/kitchenz`.',
      'docs/CLAUDE.md': 'Run /kitchin.\n\nThen run /kitchan (if command exists).',
    });
    expect(loudIn(result)).toEqual(['.claude/commands/pour.md', '/kitchin']);
  });

  test("a heading in HTML, commands at the root, a product's agent and a workflow's scripts", async () => {
    const workflow = '```yaml\nrun: |\n  python scripts/check.py\n```\n\n```sh\npython scripts/gone.py\n```';
    const result = await scan({
      'README.md': '<h1 align=center><code>tea</code> time</h1>\n\n[1](#tea-time) [2](#tea)',
      'CLAUDE.md': 'Run /steep. Run /stir. Ask the @Kettle agent, then the @taster agent.',
      'commands/steep.md': 'Steep.',
      '.claude/skills/brew/SKILL.md': skill('brew', workflow),
      '.claude/skills/brew/scripts/boil.py': '',
    });
    expect(loudIn(result)).toEqual(['scripts/gone.py', '/stir', '@taster', '#tea']);
  });

  test('a name that was replaced, is planned, is a route, or that the reader is told to create', async () => {
    const lines = [
      '`/kit:brew` (replaces /kit:steep). Also /kit:gone.',
      '| `/healthz` | GET | Is it up? |',
      'Create `.claude/commands/stir.md`. Then run /stir. Run /sip.',
      '## Planned',
      '**For cups**',
      '`/kit:rinse`',
    ];
    const result = await scan({
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/brew.md': 'Brew.',
      '.claude/commands/health.md': 'Check.',
      'CLAUDE.md': lines.join('\n\n'),
    });
    expect(loudIn(result)).toEqual(['/kit:gone', '/sip']);
  });

  test('a plugin of the same name in another marketplace', async () => {
    const result = await scan({
      '.claude-plugin/marketplace.json': {
        name: 'ours',
        owner: { name: 'us' },
        plugins: [{ name: 'kit', source: './kit' }],
      },
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/a.md': 'Install kit@theirs, and run /kit:stir.',
      'kit/commands/b.md': 'Install kit@ours, and run /kit:sip.',
      'kit/commands/c.md': 'Write to kit@example.com, and run /kit:pour.',
    });
    expect(loudIn(result)).toEqual(['/kit:sip', '/kit:pour']);
  });

  test("one body under two frontmatters collides, except in two platforms' folders", async () => {
    const result = await scan({
      '.claude/agents/tea/a.md': skill('a', 'Taste.', 'model: opus\n'),
      '.claude/agents/others/tea/a.md': skill('a', 'Taste.'),
      '.agents/skills/brew/SKILL.md': skill('brew', 'Brew.', 'license: MIT\n'),
      '.codex/skills/brew/SKILL.md': skill('brew', 'Brew.'),
    });
    expect(loudIn(result)).toEqual(['.claude/agents/others/tea/a.md']);
  });

  test('a folder with a SKILL.md is one command, named after the folder', async () => {
    const { files, known, unknown } = SKILLS_AS_COMMANDS;
    const orders = [...known, ...unknown].map((name) => `Run ${name}.`);
    expect(loudIn(await scan({ ...files, 'CLAUDE.md': orders.join('\n') }))).toEqual(unknown);
  });

  test("an agent's name that is still to be filled in is not cut short", async () => {
    const calls = ['kit:taster-{leaf}', 'kit:taster$LEAF', 'kit:gone'].map((name) => `subagent_type="${name}"`);
    const result = await scan({
      '.claude-plugin/plugin.json': { name: 'kit' },
      'agents/taster-green.md': skill('taster-green'),
      'commands/taste.md': calls.join('\n'),
    });
    expect(loudIn(result)).toEqual(['@kit:gone']);
  });

  test('an order in a handbook is a notice, and in a README a warning', async () => {
    const { issues } = await scan({
      'README.md': 'Run /stir.',
      'handbook/day-1.md': 'Run /sip.',
      'CONTRIBUTING.md': 'Run /pour.',
    });
    expect(issues.map(({ severity }) => severity)).toEqual(['warn', 'warn', 'info']);
  });

  test("a part's README may give that program's commands, and a slip there is still one", async () => {
    const result = await scan({
      '.claude/commands/deploy.md': 'Deploy.',
      'README.md': 'Run /reload. Run /steep.',
      'extensions/timer/README.md': 'Run /timer-config. Run /deploi.',
    });
    expect(loudIn(result)).toEqual(['/steep', '/deploi']);
  });

  test('a command that the sentence says may not be installed', async () => {
    const text = 'Run /steep (if it is not installed, wait).\n\nRun /pour.';
    expect(loudIn(await scan({ '.claude/commands/brew.md': text }))).toEqual(['/pour']);
  });
});
