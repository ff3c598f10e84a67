// What must hold wherever sm cannot write, whatever keeps it from writing.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect } from 'vitest';
import { createProject, temporaryFolder } from './project.ts';
import { COUNTERS } from './stores.ts';

const messages = ({ stdout }) => JSON.parse(stdout).issues.map(({ message }) => message);

export async function expectReadingToWork(confined) {
  const project = createProject({ 'a.md': 'A', ...COUNTERS });
  await project.scan();
  const state = join(project.root, '.skill-map');
  const files = readdirSync(state, { recursive: true });
  const backup = join(temporaryFolder(), 'backup.db');
  confined(project, (sm) => {
    expect(sm('list', '-q')).toMatchObject({ code: 0, stdout: expect.stringContaining('a.md'), stderr: '' });
    expect(sm('check', '--format', 'sarif', '-q')).toMatchObject({ code: 0, stderr: '' });
    expect(messages(sm('scan', '--dry-run', '--json'))).toEqual(['2', '2']);
    expect(sm('db', 'backup', '--out', backup).code).toBe(0);
    expect(sm('db', 'shell', '--plugin', 'by-row', { input: 'SELECT count(*) n FROM runs;' }).stdout).toBe('n\n1\n');
    for (const verb of [['scan'], ['plugins', 'disable', 'by-key'], ['db', 'restore', backup, '--yes']]) {
      const { code, stderr } = sm(...verb);
      expect([code, stderr], verb.join(' ')).toEqual([2, expect.stringContaining('--dry-run')]);
      expect(stderr).not.toMatch(/reset|forget|damaged/);
    }
  });
  expect(readdirSync(state, { recursive: true })).toEqual(files);

  // A change that is in the log alone: beside a writer, as a killed one leaves it, and with the log's index lost too.
  const listed = (of) => confined(of, (sm) => sm('list', '--json', '-q'));
  const titled = { stdout: expect.stringContaining('In the log'), stderr: '' };
  const writer = new DatabaseSync(join(state, 'skill-map.db'));
  writer.exec("UPDATE scan_nodes SET node_json = json_set(node_json, '$.title', 'In the log')");
  expect(listed(project)).toMatchObject(titled);
  const copy = createProject();
  cpSync(state, join(copy.root, '.skill-map'), { recursive: true });
  writer.close();
  expect(listed(copy)).toMatchObject(titled);
  rmSync(join(copy.root, '.skill-map/skill-map.db-shm'));
  expect(listed(copy)).toMatchObject(titled);

  const clone = createProject({ 'a.md': 'A', ...COUNTERS }, { home: project.home });
  confined(clone, (sm) => {
    expect(messages(sm('scan', '--dry-run', '--json'))).toEqual(['1', '1']);
    const { stdout } = sm('plugins', 'doctor');
    expect(stdout).toContain('by-row.db cannot be written');
    expect(stdout).not.toContain('forget');
  });
}
