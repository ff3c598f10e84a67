import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/consumer.ts';
import { extractor, plugin } from '../support/plugins.ts';
import { createProject, REPOSITORY, temporaryFolder, writeFiles } from '../support/project.ts';

/** Scans with a copy of the built package, whose `node_modules` is whatever `layOut` makes. */
function scanWithCopy(layOut) {
  const copy = temporaryFolder();
  for (const part of ['dist', 'host/bin', 'sdk/internal/pinned-node.cjs', 'package.json'])
    cpSync(join(REPOSITORY, part), join(copy, part), { recursive: true });
  layOut(join(copy, 'node_modules'));
  const { root, env } = createProject({ 'a.md': '[b](b.md)' });
  return run(process.execPath, [join(copy, 'host/bin/sm.cjs'), 'scan'], { cwd: root, env });
}

describe.concurrent('starting the sandbox', () => {
  test('works when node_modules is a symbolic link', async () => {
    const { code, output } = await scanWithCopy((modules) => symlinkSync(join(REPOSITORY, 'node_modules'), modules));
    expect(output).toContain('b.md does not exist');
    expect(code).toBe(0);
  });

  test('without isolated-vm, nothing is scanned and the error says what to do', async () => {
    const { code, output } = await scanWithCopy((modules) => {
      writeFiles(modules, { '.keep': '' });
      symlinkSync(join(REPOSITORY, 'node_modules/better-sqlite3'), join(modules, 'better-sqlite3'));
    });
    expect(output).toMatch(/sandbox-unavailable.*isolated-vm.*\n.*Reinstall/);
    expect(code).toBe(2);
  });

  test('an isolate that has been handed much text starts afresh, and no node is missed', async () => {
    const names = Array.from({ length: 14 }, (_, index) => `note-${index}.md`);
    const counter =
      "globalThis.seen = (globalThis.seen ?? 0) + 1; ctx.emitLink({ target: `seen-${seen}`, kind: 'references' });";
    const { links } = await createProject({
      ...Object.fromEntries(names.map((name) => [name, `${'tea '.repeat(240_000)}\n`])),
      ...plugin('lab', { 'main.js': extractor(counter) }),
    }).scan();
    expect(links.map(({ source }) => source)).toEqual(names.toSorted());
    expect(links.filter(({ target }) => target === 'seen-1')).toHaveLength(2);
  });
});
