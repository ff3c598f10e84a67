import { describe, expect, test } from 'vitest';
import { createProject, until } from '../support/project.ts';

const SETTINGS = {
  '.skill-map/settings.json': {
    scan: { watch: { debounceMs: 10 } },
    rules: {
      'broken-ref': {
        overrides: [
          { files: ['z.md'], severity: 'error' },
          { files: ['a.md'], severity: 'info' },
        ],
      },
    },
  },
};
const links = (target, count) => `[x](${target})\n`.repeat(count);
const FILES = {
  ...SETTINGS,
  'a.md': links('gone.md', 1),
  'b.md': links('gone.md', 2) + links('thrice.md', 3),
  'c.md': links('gone.md', 2),
  'z.md': links('gone.md', 1),
};
const FOLDED = ['z.md:1 error', 'b.md:1 warn', 'b.md:3 warn', 'b.md:4 warn', 'b.md:5 warn', 'a.md:1 info'];
const BY_PATH = ['a.md:1', 'b.md:1', 'b.md:2', 'b.md:3', 'b.md:4', 'b.md:5', 'c.md:1', 'c.md:2', 'z.md:1'];
const rowsOf = (stdout) => [...stdout.matchAll(/^(\S+) +(error|warn|info) /gm)].map((row) => `${row[1]} ${row[2]}`);

describe.concurrent('issues in the terminal', () => {
  test.each(['scan', 'check'])('%s shows errors first and folds one cause, unless it is verbose', async (verb) => {
    const project = createProject(FILES);
    await project.scan();
    const { code, stdout } = await project.sm(verb);
    expect(code).toBe(1);
    expect(rowsOf(stdout)).toEqual(FOLDED);
    expect(stdout.match(/^.* more.*$/gm)).toEqual([
      expect.stringMatching(/^b\.md:1 .*gone\.md does not exist.* \(and 3 more; -v lists them\)$/),
    ]);
    expect(stdout).toContain('1 error, 7 warnings, 1 notice');
    expect(rowsOf((await project.sm(verb, '-v')).stdout)).toEqual([
      'z.md:1 error',
      ...BY_PATH.slice(1, -1).map((place) => `${place} warn`),
      'a.md:1 info',
    ]);
  });

  test('other formats keep every report, by path', async () => {
    const project = createProject(FILES);
    const places = (issues) => issues.map(({ nodeIds, data }) => `${nodeIds[0]}:${data.line}`);
    expect(places((await project.scan()).issues)).toEqual(BY_PATH);
    expect(places(await project.json('check'))).toEqual(BY_PATH);
    const sarif = JSON.parse((await project.sm('check', '--format', 'sarif')).stdout);
    expect(sarif.runs[0].results.map(({ level }) => level)).toEqual(['note', ...Array(7).fill('warning'), 'error']);
    const { stdout } = await project.sm('check', '--format', 'github');
    expect([...stdout.matchAll(/file=([\w.]+),line=(\d+)/g)].map((row) => `${row[1]}:${row[2]}`)).toEqual(BY_PATH);
  });

  test('a scan counts the reports behind the lines that it leaves out', async () => {
    const distinct = Array.from({ length: 31 }, (_, index) => links(`gone-${index}.md`, 1)).join('');
    const project = createProject({ 'a.md': distinct + links('gone.md', 5) });
    const { stdout } = await project.sm('scan');
    expect(rowsOf(stdout)).toHaveLength(30);
    expect(stdout).toContain('… and 6 more; `sm check -v` lists them all.');
    expect(rowsOf((await project.sm('scan', '-v')).stdout)).toHaveLength(36);
  });

  test('watch does the same, at first and for what changes', async () => {
    const project = createProject(FILES);
    const { child, output, done } = project.start(['watch']);
    try {
      await until(() => output.stderr.includes('Watching') && output.stdout.includes('7 warnings'));
      expect(rowsOf(output.stdout)).toEqual(FOLDED);
      project.write({ 'd.md': links('new.md', 4) });
      await until(() => output.stdout.includes('11 warnings'));
      expect(output.stdout.match(/^\+ +issue.*$/gm)).toEqual([
        expect.stringMatching(/d\.md:1 .*new\.md does not exist \(and 3 more; -v lists them\)$/),
      ]);
    } finally {
      child.kill('SIGINT');
      await done;
    }
  });
});
