import { spawn } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { extractor, hook, plugin, rule } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, descendants, isAlive, observe, sandboxesOf } from '../support/processes.ts';
import { createProject, SM, until } from '../support/project.ts';
import { expectContained, expectOthersUnharmed, failuresIn, LARGEST_MB, SURROUNDINGS } from './contained.ts';
import { EXHAUSTING } from './misbehaviours.ts';

describe.concurrent('a plugin that', () => {
  test.each(EXHAUSTING)('$name', expectContained);
});

describe.concurrent('the sandbox', () => {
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
