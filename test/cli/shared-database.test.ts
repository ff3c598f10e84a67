// The database while another process has it open, and where it cannot be written.
import { copyFileSync, renameSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createProject, until } from '../support/project.ts';
import { withoutWriteAccess } from '../support/read-only.ts';
import { expectReadingToWork } from '../support/read-only-cases.ts';
import { serve } from '../support/server.ts';
import { COUNTERS } from '../support/stores.ts';

test('in a folder that cannot be written, reading works and writing says why it cannot', () =>
  expectReadingToWork(withoutWriteAccess));

/** As another process sees them. */
function inDatabase(project, file, sql) {
  if (!project.has(file)) return [];
  const database = new DatabaseSync(join(project.root, file), { timeout: 30_000 });
  try {
    return database
      .prepare(sql)
      .all()
      .map((row) => Object.values(row)[0]);
  } catch (error) {
    if (!/no such table/.test(error.message)) throw error;
    return [];
  } finally {
    database.close();
  }
}

test('a watcher loses no scan to a restore, a reset, a wipe or a swapped file', async () => {
  const project = createProject({ 'a.md': 'A', ...COUNTERS });
  await project.scan();
  const [main, own] = ['.skill-map/skill-map.db', '.skill-map/plugin-data/by-row.db'];
  await project.sm('db', 'shell', { input: "UPDATE state_plugin_kvs SET value_json = '1000';" });
  await project.sm('db', 'shell', '--plugin', 'by-row', { input: "UPDATE runs SET note = 'backed up';" });
  await project.sm('db', 'backup', '--out', 'backup.db');
  await project.sm('db', 'reset', '--state', '--yes');
  const server = await serve(project);
  await server.get('/api/scan?fresh=1');

  const paths = ['a.md'];
  const runs = () => Number(inDatabase(project, main, 'SELECT value_json FROM state_plugin_kvs')[0]);
  const notes = () => inDatabase(project, own, 'SELECT note FROM runs');
  /** The next edit is stored whole, and both plugins ran for it. */
  async function expectScansToLast() {
    paths.push(`n${paths.length}.md`);
    project.write({ [paths.at(-1)]: `Note ${paths.length}` });
    await until(() => inDatabase(project, main, 'SELECT path FROM scan_nodes ORDER BY path').join() === paths.join());
    await until(
      async () =>
        (await server.get('/api/issues')).items.map(({ message }) => /^\d+$/.test(message)).join() === 'true,true',
    );
  }
  const succeeds = async (...args) => expect(await project.sm(...args, '--yes')).toMatchObject({ code: 0 });

  await expectScansToLast();
  await succeeds('db', 'restore', 'backup.db');
  // No file has changed, and the watcher brings the restored scan up to date all the same.
  await until(() => runs() > 1000);
  await expectScansToLast();
  expect([notes()[0], notes().length > 1]).toEqual(['backed up', true]);

  await succeeds('plugins', 'forget', 'by-row');
  await expectScansToLast();
  expect([notes().includes('backed up'), notes().length > 0, runs() > 1000]).toEqual([false, true, true]);

  expect(await project.sm('db', 'reset', '--hard', '--yes')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('database-in-use'),
  });
  expect([project.has(own), runs() > 1000]).toEqual([true, true]);

  await succeeds('db', 'reset', '--state');
  await expectScansToLast();
  expect(runs()).toBeLessThan(1000);

  // As a checkout of a shared database does.
  const { next, events } = await server.listen();
  copyFileSync(join(project.root, 'backup.db'), join(project.root, 'swap'));
  renameSync(join(project.root, 'swap'), join(project.root, main));
  await next('database.changed');
  await expectScansToLast();
  expect([runs() > 1000, inDatabase(project, main, 'PRAGMA integrity_check')]).toEqual([true, ['ok']]);

  inDatabase(project, main, 'PRAGMA wal_checkpoint(TRUNCATE)');
  truncateSync(join(project.root, main), 8192);
  await succeeds('db', 'restore', 'backup.db');
  await expectScansToLast();

  events.length = 0;
  project.remove(main);
  await next('database.changed');
  await expectScansToLast();
}, 240_000);

test('a server without a watcher follows a restore, which waits for a writer, and tells of jobs', async () => {
  const project = createProject({ 'a.md': 'A' });
  await project.scan();
  await project.sm('db', 'backup', '--out', 'backup.db');
  project.write({ 'b.md': 'B' });
  await project.scan();
  const server = await serve(project, '--no-watcher');
  const { events, next } = await server.listen();

  const writer = new DatabaseSync(join(project.root, '.skill-map/skill-map.db'));
  writer.exec('BEGIN IMMEDIATE');
  const restore = project.start(['db', 'restore', 'backup.db', '--yes']);
  await until(() => restore.output.stderr.includes('is kept in'));
  await sleep(300);
  writer.close();
  expect((await restore.done).code).toBe(0);
  await next('database.changed');
  expect((await server.get('/api/nodes')).items).toMatchObject([{ path: 'a.md' }]);

  const report = { confidence: 1, safety: { injectionDetected: false, contentQuality: 'clean' }, whatItCovers: 'A.' };
  project.write({ 'report.json': report });
  const ids = [];
  for (const outcome of [
    ['failed', '--error', 'key-123 was refused'],
    ['completed', '--report', 'report.json'],
  ]) {
    await project.sm('job', 'submit', 'core/note-summarizer', '-n', 'a.md');
    const { id, nonce } = await project.json('job', 'claim');
    await project.sm('record', '--id', id, '--nonce', nonce, '--status', ...outcome);
    await next(`job.${outcome[0]}`);
    expect(JSON.stringify(events)).not.toMatch(new RegExp(`${nonce}|key-123`));
    ids.push(id);
  }
  const data = { actionId: 'core/note-summarizer', nodeId: 'a.md' };
  expect(events.filter(({ jobId }) => jobId)).toMatchObject([
    { type: 'job.claimed', jobId: ids[0], data },
    { type: 'job.failed', jobId: ids[0], data: { ...data, reason: 'runner-error' } },
    { type: 'job.claimed', jobId: ids[1], data },
    { type: 'job.completed', jobId: ids[1], data },
  ]);
});
