import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLAUDE, installClaudeCode, runOffline } from '../support/claude-code.ts';
import { createProject, SM, temporaryFolder } from '../support/project.ts';
import { recipe } from '../support/recipes.ts';
import { PATH } from '../support/user-shell.ts';

const ODD_NAME = `--fix it's "$(touch ran)" \`touch ran\` é.md`;

test.runIf(process.platform === 'linux')(
  'the documented hook hands the real Claude Code the issues of what it wrote, and nothing else',
  async () => {
    await installClaudeCode();
    const project = createProject({
      '.claude/settings.json': recipe('Claude Code', 'json'),
      '.claude/hooks/sm-lint.mjs': recipe('Claude Code', 'js'),
      '.gitignore': 'drafts/\n',
      'old.md': '[a](gone-before.md)\n',
    });
    const bin = join(project.home, 'bin');
    mkdirSync(bin);
    symlinkSync(SM, join(bin, 'sm'));
    const outside = temporaryFolder();
    const write = (folder, name, content) => ({ name: 'Write', input: { file_path: join(folder, name), content } });
    const edit = { file_path: join(project.root, 'clean.md'), old_string: 'old.md', new_string: 'gone-edited.md' };
    const toolCalls = [
      write(project.root, 'clean.md', '[a](old.md)\n'),
      write(project.root, 'drafts/a.md', '[a](gone-ignored.md)\n'),
      write(project.root, 'main.py', 'pass\n'),
      write(outside, 'far.md', '[a](gone-outside.md)\n'),
      write(project.root, ODD_NAME, '[a](gone-written.md)\n'),
      { name: 'Edit', input: edit },
    ];

    const words = ['-p', '--permission-mode', 'acceptEdits', '--add-dir', outside];
    const events = ['--output-format', 'stream-json', '--verbose', '--include-hook-events'];
    const { code, stdout, stderr, requests } = await runOffline(project.home, CLAUDE, [...words, ...events], {
      cwd: project.root,
      env: { PATH: bin + delimiter + PATH },
      input: 'Write the notes.',
      toolCalls,
    });
    expect(code, stdout + stderr).toBe(0);

    const hookRuns = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ subtype }) => subtype === 'hook_response');
    expect(hookRuns.map(({ exit_code, output }) => [exit_code, output])).toEqual([
      ...Array(4).fill([0, '']),
      [2, expect.stringContaining(ODD_NAME)],
      [2, expect.stringContaining('clean.md')],
    ]);
    expect(requests.at(-1).body.match(/gone-\w+(?=\.md does not exist)/g)).toEqual(['gone-written', 'gone-edited']);
    expect([project.has(ODD_NAME), project.has('ran')]).toEqual([true, false]);
  },
  600_000,
);
