import { spawn } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { extractor, hook, plugin, probe, probed, rule } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, descendants, isAlive, observe, sandboxesOf } from '../support/processes.ts';
import { createProject, SM, until } from '../support/project.ts';
import { MISBEHAVIOURS } from './misbehaviours.ts';

/** Twice the default allowance, and the runtime's own size. */
const LARGEST_MB = 2 * 128 + 70;
/** Far above any deadline in the table, and far below for ever. */
const LONGEST_SECONDS = 40;

const SURROUNDINGS = {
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

function expectOthersUnharmed({ links, issues }) {
  const wikiLinks = links.filter(({ sources }) => sources.includes('wiki'));
  expect(wikiLinks.map(({ source, target }) => [source, target])).toEqual([
    ['a.md', 'b.md'],
    ['b.md', 'a.md'],
  ]);
  expect(issues.map(({ message }) => message)).toEqual(
    expect.arrayContaining(['polluted: undefined', 'gone.md does not exist']),
  );
}

const failuresIn = (result) => result.issues.filter(({ ruleId }) => ruleId === 'plugin-failed');

describe.concurrent('a plugin that', () => {
  test.each(MISBEHAVIOURS)('$name', async ({ files, prepare, fails, status, check }) => {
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
  });
});

describe.concurrent('the sandbox', () => {
  test('holds nothing of Node', async () => {
    const body = `const escaped = ctx.log.constructor('return globalThis')();
      return {
        require: typeof require, module: typeof globalThis.module, buffer: typeof Buffer,
        process: Object.keys(escaped.process), home: process.env.HOME ?? null, names: Object.keys(process.env),
        imported: await import('node:' + 'fs'.trim()).then(() => true, () => false),
      };`;
    const result = await createProject(plugin('curious', { 'main.js': probe(body) })).scan();
    expect(probed(result)).toEqual({
      require: 'undefined',
      module: 'undefined',
      buffer: 'undefined',
      process: ['env'],
      home: null,
      names: [],
      imported: false,
    });
  });

  test('gives each extension its own globals', async () => {
    const files = plugin('pair', {
      'a.js': rule('globalThis.shared = 1; return [];'),
      'b.js': probe('return typeof shared;'),
    });
    expect(probed(await createProject(files).scan())).toBe('undefined');
  });

  test('drops only the call that hung, out of a whole batch', async () => {
    const body = "ctx.emitLink({ target: 'a.md', kind: 'references' }); if (ctx.node.path === 'b.md') for (;;);";
    const result = await createProject({
      'a.md': '',
      'b.md': '',
      'c.md': '',
      ...plugin('bad', { 'main.js': extractor(body) }),
    }).scan();
    expect(result.links.map(({ source }) => source)).toEqual(['a.md', 'c.md']);
    expect(failuresIn(result)).toMatchObject([{ nodeIds: ['b.md'], data: { reason: 'timeout' } }]);
  });

  test('skips a plugin after three failures, and --strict then fails the scan', async () => {
    const notes = Object.fromEntries([...'abcdef'].map((name) => [`${name}.md`, '']));
    const project = createProject({
      ...notes,
      ...plugin('bad', { 'main.js': extractor("throw new Error('no');"), 'rule.js': probe('return 1;') }),
    });
    const { code, stdout, stderr } = await project.sm('scan', '--json', '--strict');
    expect(JSON.parse(stdout).issues.map(({ nodeIds }) => nodeIds[0])).toEqual(['a.md', 'b.md', 'c.md']);
    expect(stderr).toContain('skipped for the rest of the scan');
    expect(code).toBe(1);
  });

  test('does not let memory that V8 misses pile up over many calls', async () => {
    const notes = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.md`, '']));
    const body =
      'const b = new ArrayBuffer(0, { maxByteLength: 4e7 }); b.resize(4e7); (globalThis.kept ??= []).push(new Uint8Array(b).fill(1));';
    const project = createProject({ ...notes, ...plugin('bad', { 'main.js': extractor(body) }) });
    const { code, largestMb } = await observe(project.start(['scan', '--no-tokens']));
    expect(code).toBe(0);
    expect(largestMb).toBeLessThan(LARGEST_MB);
  });
});

describe.runIf(CAN_SEE_PROCESSES)('when a process is killed', () => {
  const SPINS = "console.error('spinning'); for (;;);";
  const started = async (files) => {
    const scan = createProject({ ...SURROUNDINGS, ...files }).start(['scan', '--json']);
    await until(() => scan.output.stderr.includes('spinning'));
    return scan;
  };

  test('the plugin that was running gets the blame, and the others lose nothing', async () => {
    const scan = await started(plugin('bad', { 'main.js': hook(SPINS, { triggers: ['scan.started'] }) }));
    for (const pid of sandboxesOf(scan.child.pid)) process.kill(pid, 'SIGKILL');
    const result = JSON.parse((await scan.done).stdout);
    expect(failuresIn(result)).toMatchObject([{ data: { plugin: 'bad', reason: 'crash' } }]);
    expectOthersUnharmed(result);
  });

  test("a frozen sandbox process meets the host's own deadline", async () => {
    const scan = await started(plugin('bad', { 'main.js': extractor(SPINS, { applicableKinds: ['agent'] }) }));
    process.kill(sandboxesOf(scan.child.pid).at(-1), 'SIGSTOP');
    const result = JSON.parse((await scan.done).stdout);
    expect(failuresIn(result)).toMatchObject([
      { message: expect.stringContaining('stopped answering'), data: { plugin: 'bad', reason: 'timeout' } },
    ]);
    expectOthersUnharmed(result);
  });

  test('no sandbox process outlives the host, even one in endless SQL', async () => {
    const sql = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n';
    const storage = { mode: 'dedicated', tables: ['t'], migrations: ['sql/1.sql'] };
    const scan = await started(
      plugin(
        'bad',
        { 'main.js': rule(`ctx.store.db.get('${sql}'); ${SPINS}`), 'sql/1.sql': 'CREATE TABLE t (x);' },
        { storage },
      ),
    );
    const children = descendants(scan.child.pid);
    expect(children.length).toBeGreaterThanOrEqual(3);
    scan.child.kill('SIGKILL');
    await until(() => !children.some(isAlive), 5_000);
  });

  test('nothing outlives the launcher', async () => {
    const project = createProject({ 'a.md': '', ...plugin('bad', { 'main.js': rule(SPINS) }) });
    // Under another name for its own binary, the launcher hands over as it does on the user's Node.
    const code = `process.execPath = 'other'; process.argv = ['node', 'sm', 'scan']; require(${JSON.stringify(SM)})`;
    const launcher = spawn(process.execPath, ['-e', code], { cwd: project.root, env: project.env });
    await new Promise((resolve) => launcher.stderr.on('data', (text) => text.includes('spinning') && resolve()));
    const children = descendants(launcher.pid);
    expect(children.length).toBeGreaterThanOrEqual(3);
    launcher.kill('SIGKILL');
    await until(() => !children.some(isAlive), 5_000);
  });
});
