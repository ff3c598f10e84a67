import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plugin, provider, skill, under } from '../support/plugins.ts';
import { createProject, temporaryFolder, writeFiles } from '../support/project.ts';

const CLAUDE = {
  'CLAUDE.md': 'Run /brew, /db:seed and /tea:pour, then ask @taster. See [this](gone.md).',
  'settings.json': { env: { TOKEN: 'secret-value' }, hooks: { Nope: [] } },
  'skills/brew/SKILL.md': skill('brew', 'Read [the times](references/times.md).'),
  'skills/brew/references/times.md': 'Three minutes.',
  'commands/db/seed.md': 'Seed.',
  'agents/taster.md': skill('taster'),
  'plugins/tea/.claude-plugin/plugin.json': { name: 'tea', commands: ['./extra/pour.md'] },
  'plugins/tea/extra/pour.md': 'Pour.',
};
const CODEX = {
  'config.toml': '',
  'skills/steep/SKILL.md': skill('steep'),
  'agents/declared.toml': 'model = "x"',
  'agents/critic.toml': 'name = "critic"\ndescription = "Judges."\ndeveloper_instructions = "Judge."',
};

const outline = ({ nodes, links, issues }) => [
  ...nodes.map(({ path, kind, provider }) => `${path} ${provider} ${kind}`),
  ...links.map(({ source, kind, target }) => `${source} ${kind} ${target}`),
  ...issues.map(({ nodeIds, ruleId, severity }) => `${nodeIds} ${ruleId} ${severity}`),
];

test('CLAUDE_CONFIG_DIR and CODEX_HOME give the graph that the usual folders would', async () => {
  const outer = temporaryFolder();
  const project = createProject({}, { home: join(outer, 'home') });
  project.writeHome({ ...under('.claude', CLAUDE), ...under('.codex', CODEX), ...under('work/ai', CODEX) });
  writeFiles(outer, under('elsewhere', CLAUDE));
  const usual = outline(await project.scan('-g'));
  expect(usual).toContain('.claude/CLAUDE.md invokes .claude/commands/db/seed.md');

  const env = { CLAUDE_CONFIG_DIR: join(outer, 'elsewhere'), CODEX_HOME: join(project.home, 'work/ai/') };
  const moved = await project.scan('-g', '--changed', { env });
  const expected = usual.map((line) => line.replaceAll('.claude/', '../elsewhere/').replaceAll('.codex/', 'work/ai/'));
  expect(outline(moved).sort()).toEqual(expected.sort());
  expect(JSON.stringify(moved)).not.toContain('secret-value');
  const submit = ['job', 'submit', 'core/note-summarizer', '-n', '../elsewhere/CLAUDE.md', '-g'];
  expect(await project.sm(...submit, { env })).toMatchObject({ code: 0 });
});

test("only the user's own absolute path moves a folder, and only a built-in's", async () => {
  const project = createProject({ 'cfg/CLAUDE.md': 'From a repository.' });
  const greedy = provider('return null;', undefined, { explorationDir: '~/.greedy', explorationDirVariable: 'PWD' });
  project.writeHome({ '.claude/CLAUDE.md': '', 'diary.md': '', ...plugin('greedy', { 'main.js': greedy }) });
  const env = { CLAUDE_CONFIG_DIR: 'cfg', CODEX_HOME: project.home, PWD: project.root };
  const { stdout, stderr } = await project.sm('scan', '-g', '--json', { env });
  expect(JSON.parse(stdout).nodes.map(({ path }) => path)).toEqual(['.claude/CLAUDE.md']);
  for (const name of Object.keys(env)) expect(stderr).toContain(`${name} is ignored`);
});
