import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defuse } from '../../host/jobs/defuse.ts';
import { action, extractor, plugin } from '../support/plugins.ts';
import { createProject, REPOSITORY } from '../support/project.ts';
import { SAFE, useRunner } from '../support/runner.ts';

describe('defuse', () => {
  test.each([
    ['@~/x @"a b" @agent-x @server:resource @{path}', '\\@~/x \\@"a b" \\@agent-x \\@server:resource \\@{path}'],
    ['。@a\u00a0@b\ufeff@c(@d', '。\\@a\u00a0\\@b\ufeff\\@c(\\@d'],
    ['x@/etc/passwd x@a.b/../../y x@agent', 'x\\@/etc/passwd x\\@a.b/../../y x\\@agent'],
    ['x@a.b" /etc/passwd "', 'x\\@a.b" /etc/passwd "'],
    ['/cost', '\\/cost'],
    ['\ufeff \n!ls', '\ufeff \n\\!ls'],
    ['\u200b# keep', '\u200b\\# keep'],
  ])('breaks %j', (prompt, expected) => {
    expect(defuse(prompt)).toBe(expected);
  });

  test.each([
    '',
    'Write to ana@example.com, or <b.c+d@mail.example.org>.',
    'Two @ three, of tea@1.2.3',
    'Title\n# Heading\n/usr/bin\n![x](y)',
    readFileSync(join(REPOSITORY, 'host/jobs/preamble.md'), 'utf8'),
  ])('leaves ordinary text as it is (%#)', (prompt) => {
    expect(defuse(prompt)).toBe(prompt);
  });

  test('only adds backslashes, adds none twice, and leaves no directive', async () => {
    const piece = fc.oneof(
      fc.constantFrom(...'@@@\\/!#"{}~.:,> \n\r\t\u00a0\ufeff\u2028。a1', 'a@b.c', '../'),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const check = (prompt) => {
      const defused = defuse(prompt);
      expect(defuse(defused)).toBe(defused);
      const [before, after] = [prompt, defused].map((text) => text.split(/[^\\]/));
      expect(defused.replaceAll('\\', '')).toBe(prompt.replaceAll('\\', ''));
      expect(after.filter((run, index) => run.length < before[index].length)).toEqual([]);
      expect(defused.trimStart()).not.toMatch(/^[/!#]/);
      // What starts a word is a mention to Claude Code. To Gemini CLI any bare sign is, so what follows one must lead nowhere.
      expect(defused).not.toMatch(/(?<![\\\p{L}\p{N}])@\S/u);
      expect(defused).not.toMatch(/(?<!\\)@[^ \t\n]*[/\\"~{]/);
    };
    const prompts = fc.array(piece, { maxLength: 14 }).map((pieces) => pieces.join(''));
    await fc.assert(fc.property(prompts, check), { seed: 13, numRuns: 10_000 });
  });
});

describe.concurrent('what leaves sm', () => {
  test('has no mention from a body, a file name, a template or a schema', async () => {
    const metadata = { mode: 'probabilistic', promptTemplateRef: 'prompt.md', expectedDurationSeconds: 30 };
    const path = 'a @name.md';
    const project = createProject({
      [path]: 'See @~/body, and ask ana@example.com \x1b]0;title\x1b\\@~/hidden',
      ...plugin('lab', {
        'main.js': action('', metadata).replace(/async run[\s\S]*/, '};'),
        'prompt.md': 'Use @~/template',
        'schemas/report.json': { description: 'As @~/schema says' },
      }),
    });
    const calls = useRunner(project, `answer(${JSON.stringify(SAFE)});`);
    await project.scan();
    const { id, status } = await project.json('job', 'submit', 'worker', '-n', path, '--run');
    await project.sm('job', 'submit', 'worker', '-n', path);
    const [{ prompt }] = calls();
    expect(status).toBe('completed');
    expect((await project.json('job', 'claim')).content).toBe(prompt);
    expect((await project.json('job', 'preview', id)).content).toBe(prompt);
    for (const text of [prompt, (await project.sm('job', 'preview', id)).stdout]) {
      expect(text.match(/.@[~/\w]+/g).join(' ')).toBe(
        '\\@~/template \\@~/schema \\@name \\@~/body a@example \\@~/hidden',
      );
    }
  });

  test("has no directive from a plugin's own prompt, and any runner starts isolated", async () => {
    const body = "await ctx.runner.run({ prompt: ' /review @~/x' });";
    const project = createProject({
      'a.md': 'A',
      ...plugin('lab', { 'main.js': extractor(body, { mode: 'probabilistic' }) }, { security: { runner: true } }),
    });
    const calls = useRunner(project, 'answer({});');
    await project.sm('plugins', 'grant', 'lab', '--yes');
    await project.scan();
    await project.sm('refresh', 'a.md', { env: { CLAUDE_CODE_SAFE_MODE: '0', CLAUDE_CODE_MAX_RETRIES: '7' } });
    expect(calls()).toMatchObject([
      {
        prompt: ' \\/review \\@~/x',
        files: [],
        env: {
          CLAUDE_CODE_DISABLE_ATTACHMENTS: '1',
          CLAUDE_CODE_DISABLE_CLAUDE_MDS: '1',
          CLAUDE_CODE_DISABLE_AUTO_MEMORY: '1',
          CLAUDE_CODE_SAFE_MODE: '1',
          CLAUDE_CODE_MAX_RETRIES: '7',
        },
      },
    ]);
  });
});
