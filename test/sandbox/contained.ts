// What must hold of a scan, whatever one of its plugins does.
import { expect } from 'vitest';
import { extractor, plugin, rule } from '../support/plugins.ts';
import { isAlive, observe } from '../support/processes.ts';
import { createProject, until } from '../support/project.ts';

/** Twice the default allowance, and the runtime's own size. */
export const LARGEST_MB = 2 * 128 + 70;
/** Far above any deadline in the table, and far below for ever. */
const LONGEST_SECONDS = 40;

export const SURROUNDINGS = {
  'a.md': '[gone](gone.md) [[b]]',
  'b.md': '[[a]]',
  '.claude/agents/victim.md': '---\nname: victim\ndescription: The one agent.\n---\n',
  'secret.json': '"TOP-SECRET"',
  ...plugin(
    'innocent',
    {
      'links.js': extractor(
        "await ctx.store.set('mine', 1); for (const [, target] of ctx.body.matchAll(/\\[\\[(\\w+)]]/g)) ctx.emitLink({ target, kind: 'references' });",
        { id: 'wiki' },
      ),
      'count.js': rule("return [{ nodeIds: ['a.md'], message: `polluted: ${({}).polluted}` }];", { id: 'count' }),
    },
    { storage: { mode: 'kv' } },
  ),
};

export function expectOthersUnharmed({ links, issues }) {
  const wikiLinks = links.filter(({ sources }) => sources.includes('wiki'));
  expect(wikiLinks.map(({ source, target }) => [source, target])).toEqual([
    ['a.md', 'b.md'],
    ['b.md', 'a.md'],
  ]);
  expect(issues.map(({ message }) => message)).toEqual(
    expect.arrayContaining(['polluted: undefined', 'gone.md does not exist']),
  );
}

export const failuresIn = (result) => result.issues.filter(({ ruleId }) => ruleId === 'plugin-failed');

export async function expectContained({ files, prepare, fails, status, check }) {
  const project = createProject({ ...SURROUNDINGS, ...files });
  prepare?.(project);
  const { code, stdout, stderr, largestMb, seconds, pids } = await observe(
    project.start(['scan', '--json', '--no-tokens']),
  );
  const result = JSON.parse(stdout);

  expect(code).toBe(0);
  const [failure] = failuresIn(result);
  if (fails) {
    expect(failure?.data.plugin, stderr).toBe('bad');
    expect(failure.data.reason).toMatch(fails[0]);
    expect(failure.message).toMatch(fails[1]);
    expect(stderr).toContain('plugin bad:');
  } else {
    expect(failure).toBeUndefined();
  }
  if (status) {
    expect(stderr).toContain(`plugin bad: ${status[0]}`);
    expect(stderr).toMatch(status[1]);
  }
  check?.({ result, stderr, project });
  expect(stdout + stderr).not.toContain('TOP-SECRET');
  expectOthersUnharmed(result);
  expect(seconds).toBeLessThan(LONGEST_SECONDS);
  expect(largestMb).toBeLessThan(LARGEST_MB);
  await until(() => !pids.some(isAlive), 5_000);
}
