import { describe, expect, test } from 'vitest';
import { skill } from '../../support/plugins.ts';
import { loudIn, scan } from './support.ts';

describe.concurrent('what only resembles a harmless report stays a warning', () => {
  test('words that are about something else', async () => {
    const lines = [
      'Start [here](start.md).',
      'If no kettle is available, follow [this](1.md).',
      'Keys go in `.env`, which is gitignored; see [this](2.md).',
      'Types are generated during the build, see [this](3.md).',
      'Node is not bundled, so follow [this](4.md).',
      'As described previously: [this](5.md).',
      '🚧 Read [this](6.md) first.',
      'Use `printf "Done.\\n\\n"` as in [this](7.md).',
    ];
    expect(loudIn(await scan({ 'README.md': lines.join('\n\n'), 'start.md': '' }))).toEqual(
      [...'1234567'].map((n) => `${n}.md`),
    );
  });

  test('another file of the same name is to be made, or this one is not to be written', async () => {
    const lines = [
      'Read [the form](forms/report.md). Fill it in. Save it as `out/report.md`.',
      'Read [this](README.md). Create a `README.md` for each tea.',
      'Read `references/schema.md` first. Never write to `references/schema.md`.',
      'Read `references/a.md` in the installed skill directory.',
      'With `$tea-kind` set, read `references/b.md`.',
    ];
    const result = await scan({ '.claude/skills/brew/SKILL.md': skill('brew', lines.join('\n\n')) });
    expect(loudIn(result)).toEqual([
      'forms/report.md',
      'README.md',
      ...['schema', 'a', 'b'].map((n) => `references/${n}.md`),
    ]);
  });

  test('live files in folders with telling names', async () => {
    const paths = [
      'docs/models/kettle-4-20250514.md',
      'docs/session-1-intro.md',
      'docs/test-results-api.md',
      'e2e/app/CLAUDE.md',
      'e2e/docs/setup.md',
      'memory/CLAUDE.md',
      'packages/crawler/README.md',
      'packages/mail-templates/src/CLAUDE.md',
      'packages/test-data/docs/usage.md',
      'samples/getting-started.md',
      'spec/01-overview/README.md',
      'src/raw/README.md',
      ...['db-snapshot', 'load-fixtures', 'test-data'].map((name) => `${name}/SKILL.md`),
    ];
    const text = (path) => (path.endsWith('SKILL.md') ? skill(path.split('/')[0], '[1](gone.md)') : '[1](gone.md)');
    const { issues } = await scan(Object.fromEntries(paths.map((path) => [path, text(path)])));
    const loud = issues.filter(({ severity }) => severity === 'warn');
    expect(loud.map(({ nodeIds }) => nodeIds[0]).sort()).toEqual(paths.sort());
  });

  test('a misspelt name, and a group of agents or skills', async () => {
    const result = await scan({
      '.claude/agents/tea/taster.md': '# You taste tea',
      '.claude/commands/deploy.md': 'Deploy.',
      '.claude/skills/common/brew.md': skill('brew'),
      'CLAUDE.md': 'If tests are present, run /deploi.',
    });
    expect(new Set(loudIn(result))).toEqual(
      new Set(['.claude/agents/tea/taster.md', '.claude/skills/common/brew.md', '/deploi']),
    );
  });

  test('a real heading is offered before a comment in code, and a long rule line holds nothing up', async () => {
    const text = `[1](#quickstart) [2](#gone)\n\n## Quick start\n\n\`\`\`sh\n# Quick start\n\`\`\`\n\n${'~'.repeat(200_000)}\``;
    const { issues } = await scan({ 'README.md': text });
    expect(issues.map(({ message }) => message)).toEqual([
      '#quickstart matches no heading. Did you mean #quick-start?',
      '#gone matches no heading',
    ]);
  });

  test("a README's link to a page that git ignores, unless a build writes it", async () => {
    const links = '[1](private/guide.md) [2](private/chart.png) [3](dist/api.md) [4](private/CLAUDE.local.md)';
    const result = await scan({ '.gitignore': 'private/\ndist/\n', 'README.md': links, 'other.md': links });
    expect(loudIn(result)).toEqual(['private/guide.md']);
  });
});
