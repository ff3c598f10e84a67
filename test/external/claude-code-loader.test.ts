import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { HOOK_EVENTS } from '../../plugins-builtin/claude/facts.ts';
import { CLAUDE, installClaudeCode, runOffline } from '../support/claude-code.ts';
import {
  FAULTY,
  filesOf,
  HYPHENS,
  pluginsWithErrors,
  SKILLS_AS_COMMANDS,
  SOUND,
  STARTS,
} from '../support/claude-plugins.ts';
import { createProject, temporaryFolder } from '../support/project.ts';
import { corpusProject } from '../support/shared.ts';

/** The plugins that the loader refuses or complains of, and those of which `validate` says that a part is dropped. */
async function faultyForClaude({ root }) {
  const names = readdirSync(join(root, 'plugins')).sort();
  const folders = names.map((name) => join(root, 'plugins', name));
  const home = temporaryFolder();
  const ask = [...folders.flatMap((folder) => ['--plugin-dir', folder]), 'plugin', 'list', '--json'];
  const listed = JSON.parse((await runOffline(home, CLAUDE, ask)).stdout);
  const loop = 'for folder; do claude plugin validate "$folder" --json; printf "\\0"; done';
  const reports = (await runOffline(home, '/bin/sh', ['-c', loop, 'sh', ...folders])).stdout.split('\0');
  return names.filter((_, index) => {
    const loaded = listed.find(({ installPath }) => installPath === folders[index]);
    const { manifest, contents = [] } = JSON.parse(reports[index]);
    // It also rejects manifests that load, so there only its word on the loader counts.
    const remarks = [...(manifest?.errors ?? []), ...contents.flatMap(({ warnings }) => warnings)];
    const isDropped =
      contents.some(({ errors }) => errors.length > 0) ||
      remarks.some(({ message }) => /ignored at runtime|drop|loader skips/.test(message));
    return !loaded?.enabled || loaded.errors?.length > 0 || isDropped;
  });
}

describe.runIf(process.platform === 'linux')('sm gives an error for just what Claude Code does not load whole', () => {
  beforeAll(installClaudeCode, 600_000);

  test('among made-up plugins', { timeout: 600_000 }, async () => {
    const groups = [{ hooks: [{ type: 'command', command: 'true' }] }];
    const hooks = Object.fromEntries(HOOK_EVENTS.map((event) => [event, groups]));
    const project = createProject(filesOf({ ...FAULTY, ...SOUND, 'every-event': { 'hooks/hooks.json': { hooks } } }));
    const faulty = await faultyForClaude(project);
    expect(faulty).toEqual(Object.keys(FAULTY).sort());
    expect(pluginsWithErrors(await project.scan())).toEqual(faulty);
  });

  test("and both know a plugin's command by its `name`, and a project's by its file alone", async () => {
    const named = (name, body) => `---\nname: ${name}\ndescription: Brews.\n---\n${body}`;
    const project = createProject({
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/tea/a.md': named('brew', 'Warm the pot.'),
      '.claude/commands/b.md': named('pour', 'Warm the pot.'),
      'CLAUDE.md': 'Run /kit:tea:brew. Run /kit:brew. Run /pour. Run /b.',
    });
    const unknown = [];
    for (const name of ['/kit:tea:brew', '/kit:brew', '/pour', '/b']) {
      const args = ['--plugin-dir', 'kit', '-p', name];
      const { requests } = await runOffline(temporaryFolder(), CLAUDE, args, { cwd: project.root });
      if (!JSON.stringify(requests).includes('Warm the pot.')) unknown.push(name);
    }
    expect(unknown).toEqual(['/kit:brew', '/pour']);
    expect((await project.scan()).issues.map(({ data }) => data.target)).toEqual(unknown);
  });

  test('and both take a folder with a SKILL.md for one command', async () => {
    const { files, known, unknown } = SKILLS_AS_COMMANDS;
    const args = [
      '--plugin-dir',
      'kit',
      '--plugin-dir',
      'pot',
      '-p',
      'Hi',
      '--output-format',
      'stream-json',
      '--verbose',
    ];
    const { stdout } = await runOffline(temporaryFolder(), CLAUDE, args, { cwd: createProject(files).root });
    const commands = JSON.parse(stdout.split('\n')[0]).slash_commands;
    expect([...known, ...unknown].filter((name) => commands.includes(name.slice(1)))).toEqual(known);
  });

  test('and both end a frontmatter at its first three hyphens', async () => {
    const { requests } = await runOffline(temporaryFolder(), CLAUDE, ['-p', 'Hi'], {
      cwd: createProject(HYPHENS.files).root,
    });
    const whole = requests.at(-1).body.match(/(?<=- )\w+(?=: Tastes all \(Tools: Read\))/g);
    expect([...new Set(whole)].sort()).toEqual(HYPHENS.readWhole);
  });

  test('and neither finds a frontmatter in a code block, or behind a link that was saved as text', async () => {
    const agent = (name) => `---\nname: ${name}\ndescription: Tastes all\n---\nSip.\n`;
    const project = createProject({
      '.claude/agents/plain.md': agent('plain'),
      '.claude/agents/wrapped.md': `\`\`\`chatagent\n${agent('wrapped')}\`\`\`\n`,
      '.claude/agents/linked.md': '../../shelf/linked.md',
      'shelf/linked.md': agent('linked'),
    });
    const { requests } = await runOffline(temporaryFolder(), CLAUDE, ['-p', 'Hi'], { cwd: project.root });
    expect([...new Set(requests.at(-1).body.match(/(?<=- )\w+(?=: Tastes all)/g))]).toEqual(['plain']);
    expect((await project.scan()).issues).toMatchObject(
      ['linked', 'wrapped'].map((name) => ({ nodeIds: [`.claude/agents/${name}.md`], severity: 'error' })),
    );
  });

  test.each(STARTS)('and it starts an agent with %s: %s', async (key, starts) => {
    const { root } = createProject({
      '.claude/agents/a.md': `---\nname: a\ndescription: Tastes\n${key}\n---\nSip slowly.`,
    });
    const input = { subagent_type: 'a', description: 'Taste', prompt: 'Taste.', run_in_background: false };
    const options = { cwd: root, toolCalls: [{ name: 'Agent', input }] };
    const { requests } = await runOffline(temporaryFolder(), CLAUDE, ['-p', 'Hi'], options);
    expect(JSON.stringify(requests).includes('Sip slowly.')).toBe(starts);
  });

  test('in the marketplace corpus', { timeout: 600_000 }, async () => {
    const project = corpusProject();
    const faulty = await faultyForClaude(project);
    expect(faulty).toEqual(['pptx-deck-creation']);
    expect(pluginsWithErrors(await project.scan())).toEqual(faulty);
  });
});
