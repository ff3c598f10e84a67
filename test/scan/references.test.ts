import { describe, expect, test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { linksOf } from '../support/results.ts';

const SKILL = 'kit/skills/brew/SKILL.md';
const KIT = { 'kit/.claude-plugin/plugin.json': { name: 'kit' } };
const fenced = (command) => `\`\`\`sh\n${command}\n\`\`\``;
const scanSkill = (lines, files) =>
  createProject({ ...KIT, ...files, [SKILL]: skill('brew') + lines.join('\n\n') }).scan();
const brokenIn = ({ issues }) => issues.filter(({ ruleId }) => ruleId === 'broken-ref').map(({ data }) => data.target);

describe.concurrent('references as people write them', () => {
  test('a path that resolves is a link, also to a file that is no node', async () => {
    const written = {
      'Read `references/a.md`.': 'skills/brew/references/a.md',
      'The rest is in references/b.md.': 'skills/brew/references/b.md',
      'See **FORMS.md** (or not).': 'skills/brew/FORMS.md',
      [fenced('python ./scripts/c.py --hot')]: 'skills/brew/scripts/c.py',
      '`${CLAUDE_SKILL_DIR}/d.json`': 'skills/brew/d.json',
      '`{baseDir}/assets/e.png`': 'skills/brew/assets/e.png',
      '`<skill-dir>/scripts/f.sh`': 'skills/brew/scripts/f.sh',
      [fenced('"$CLAUDE_PLUGIN_ROOT"/bin/g.sh')]: 'bin/g.sh',
      '`../wash/SKILL.md`': 'skills/wash/SKILL.md',
    };
    const targets = Object.values(written).map((path) => `kit/${path}`);
    const result = await scanSkill(Object.keys(written), Object.fromEntries(targets.map((path) => [path, ''])));
    expect(linksOf(result)).toEqual(targets.map((path) => `${SKILL} references ${path}`));
  });

  test('a missing one is reported only with evidence that it was meant to ship', async () => {
    const reported = {
      'Read `references/gone.md`.': 'references/gone.md',
      'See `assets/gone.yml`.': 'assets/gone.yml',
      [fenced('bash scripts/gone.sh')]: 'scripts/gone.sh',
      'Run `${CLAUDE_PLUGIN_ROOT}/bin/gone.sh`.': 'bin/gone.sh',
    };
    const passedOver = [
      'Edit `src/index.ts` and `package.json`.',
      'Write the result to `references/new.md`.',
      'Name it, for example, `references/oolong.md`.',
      'Open `references/<topic>.md` or `references/*.md`.',
      '- **Examples**: `references/black.md`, `references/white.md`',
      'A `scripts/stir.py` would help.',
      'Create these:\n- `references/first.md`',
      'The project has `templates/page.html`.',
      'Run `${CLAUDE_PLUGIN_ROOT}/dist/built.js`.',
      fenced('tree references/shown.md'),
    ];
    const files = { 'kit/skills/brew/scripts/here.sh': '' };
    const result = await scanSkill([...passedOver, ...Object.keys(reported)], files);
    expect(brokenIn(result)).toEqual(Object.values(reported));
  });

  test('`subagent_type` invokes an agent', async () => {
    const result = await scanSkill(['subagent_type: "taster"', 'subagent_type="Explore"', 'subagent_type: kit:tastr'], {
      'kit/agents/taster.md': skill('taster'),
    });
    expect(linksOf(result)).toContain(`${SKILL} invokes kit/agents/taster.md`);
    expect(brokenIn(result)).toEqual(['@kit:tastr']);
  });

  test('a retired name in a changelog or a dated plan is not reported, and neither is a team', async () => {
    const files = ['CHANGELOG.md', 'plans/2025-03-01-kettle.md', 'guide.md'].map((path) => [path, 'Run /kit:boil.']);
    const result = await scanSkill([], { ...Object.fromEntries(files), 'CLAUDE.md': 'Ask @night-shift.' });
    expect(result.issues.map(({ nodeIds }) => nodeIds[0])).toEqual(['guide.md']);
  });

  test('an import counts in a file that is imported, and stops counting when it no longer is', async () => {
    const project = createProject({
      'CLAUDE.md': '@a.md',
      'a.md': '@b.md',
      'b.md': '@a.md @gone.md',
      'c.md': '@no.md',
    });
    expect(brokenIn(await project.scan())).toEqual(['gone.md']);
    project.write({ 'a.md': '' });
    expect(brokenIn(await project.scan('--changed'))).toEqual([]);
  });
});

test('among copies of a file, the one that another `../` would reach is offered', async () => {
  const { issues } = await createProject({
    'codex/notes/tea/AGENTS.md': '[1](../../shelf/tea/green.md)',
    'shelf/tea/green.md': '',
    'cursor/shelf/tea/green.md': '',
  }).scan();
  expect(issues).toMatchObject([{ data: { suggestion: '../../../shelf/tea/green.md' } }]);
});
