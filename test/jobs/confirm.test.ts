import { cpSync, mkdirSync, readdirSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { hook, plugin, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { SAFE, useRunner } from '../support/runner.ts';

const KEY = '.skill-map/job-key.json';
const mode = 'probabilistic';

function withTools(project) {
  const calls = useRunner(project, `answer(${JSON.stringify({ ...SAFE, whatItCovers: 'Tea.' })});`);
  const submit = (path = 'a.md', ...flags) => project.json('job', 'submit', 'note-summarizer', '-n', path, ...flags);
  const sql = (text) => new Sqlite(join(project.root, '.skill-map/skill-map.db')).exec(text).close();
  return { ...project, calls, submit, sql };
}

async function scanned(files = {}) {
  const project = withTools(createProject({ 'a.md': 'Green tea', 'b.md': 'Black tea', ...files }));
  await project.scan();
  return project;
}

function cloneOf(origin, options) {
  const clone = withTools(createProject({}, options));
  cpSync(origin.root, clone.root, { recursive: true });
  return clone;
}

const WAITS = expect.stringMatching(/1 job was not submitted here[\s\S]*sm job confirm/);

describe.concurrent('a job from a cloned database', () => {
  test('waits until the user has seen and confirmed it', async () => {
    const origin = await scanned();
    const { id } = await origin.submit();
    origin.sql("UPDATE state_job_contents SET content = '/planted @~/secret'");
    const clone = cloneOf(origin);
    expect(await clone.sm('job', 'run', '--all')).toMatchObject({ code: 2, stderr: WAITS });
    expect(await clone.sm('job', 'claim', '--json')).toMatchObject({ code: 1, stdout: '', stderr: WAITS });
    expect((await clone.sm('job', 'list')).stdout).toContain('queued (unconfirmed)');
    expect((await clone.sm('job', 'show', id)).stdout).toContain(`sm job confirm ${id}`);
    expect(await clone.sm('job', 'confirm', id)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/planted[\s\S]*--yes/),
    });
    expect([(await clone.sm('job', 'run')).code, clone.calls()]).toEqual([2, []]);

    expect((await clone.json('job', 'confirm', id, '--yes')).confirmed).toEqual([id]);
    expect((await clone.sm('job', 'run')).code).toBe(0);
    expect(clone.calls()).toMatchObject([{ prompt: '\\/planted \\@~/secret' }]);
    const codeOf = async (...args) => (await clone.sm('job', 'confirm', ...args)).code;
    expect([await codeOf(id), await codeOf('absent'), await codeOf(), await codeOf('--all')]).toEqual([2, 5, 2, 0]);
  });

  test("waits in another of the same user's folders", async () => {
    const origin = await scanned();
    await origin.submit();
    expect(await cloneOf(origin, { home: origin.home }).sm('job', 'run')).toMatchObject({ code: 2, stderr: WAITS });
  });

  test("neither blocks the user's own, nor lends it a prompt", async () => {
    const origin = await scanned();
    const foreign = await origin.submit('a.md', '--priority', '9');
    origin.sql("UPDATE state_job_contents SET content = 'planted'");
    const clone = cloneOf(origin);
    expect(await clone.submit()).toMatchObject({ contentHash: foreign.contentHash, status: 'queued' });
    expect(await clone.sm('job', 'run', '--all')).toMatchObject({ code: 0, stderr: WAITS });
    expect(clone.calls()).toMatchObject([{ prompt: expect.stringContaining('Green tea') }]);
    expect((await clone.json('job', 'status', foreign.id)).status).toBe('queued');
  });

  test('does not stand in for a rule of check --include-prob', async () => {
    const origin = await scanned(plugin('lab', { 'main.js': rule('return [];', { mode }) }));
    await origin.sm('check', '--include-prob', '--async');
    const clone = cloneOf(origin);
    expect((await clone.sm('check', '--include-prob')).code).toBe(0);
    expect(await clone.json('job', 'list')).toMatchObject([{ status: 'queued' }, { status: 'completed' }]);
  });

  test("that was running is reaped without queueing a hook's job", async () => {
    const origin = await scanned(plugin('lab', { 'main.js': hook('', { mode, triggers: ['job.failed'] }) }));
    await origin.submit();
    origin.sql("UPDATE state_jobs SET status = 'running', expires_at = 1");
    expect(await cloneOf(origin).json('job', 'status')).toMatchObject({ queued: 0, running: 0, failed: 1 });
    expect(await origin.json('job', 'status')).toMatchObject({ queued: 1, running: 0, failed: 1 });
  });
});

describe.concurrent("the user's own job", () => {
  test.each([
    "UPDATE state_job_contents SET content = content || 'more'",
    "UPDATE state_jobs SET action_id = 'core/skill-summarizer'",
    "UPDATE state_jobs SET node_id = 'b.md'",
    'UPDATE state_jobs SET ttl_seconds = 99999',
    "UPDATE state_jobs SET id = 'd-20260101-000000-0000'",
    "UPDATE state_jobs SET task_json = json_set(task_json, '$.args', json('{}'))",
    "UPDATE state_jobs SET task_json = json_set(task_json, '$.seal.mac', 7)",
    "UPDATE state_jobs SET task_json = 'not JSON'",
  ])('waits after %s', async (change) => {
    const project = await scanned();
    await project.submit();
    project.sql(change);
    expect(await project.sm('job', 'run')).toMatchObject({ code: 2, stderr: WAITS });
    expect([(await project.sm('job', 'claim')).code, project.calls()]).toEqual([1, []]);
  });

  test('from a release without seals stays whole, and runs once confirmed', async () => {
    const project = await scanned();
    await project.json('job', 'submit', 'note-summarizer', '--all');
    project.sql("UPDATE state_jobs SET task_json = json_remove(task_json, '$.seal')");
    const before = await project.json('job', 'list');
    expect((await project.sm('job', 'run', '--all')).stderr).toContain('2 jobs were not submitted here');
    expect((await project.json('job', 'confirm', '--all', '--yes')).confirmed).toHaveLength(2);
    expect(await project.json('job', 'list')).toEqual(before);
    await project.sm('job', 'run', '--all');
    expect(await project.json('job', 'status')).toMatchObject({ completed: 2 });
  });

  test('follows a rename', async () => {
    const project = await scanned();
    await project.submit();
    await project.sm('job', 'submit', 'security-scan', '-n', 'a.md');
    renameSync(join(project.root, 'a.md'), join(project.root, 'moved.md'));
    await project.scan();
    await project.sm('job', 'run', '--all');
    expect(await project.json('job', 'list')).toMatchObject(Array(2).fill({ nodeId: 'moved.md', status: 'completed' }));
  });

  test('that has lost its prompt fails for that', async () => {
    const project = await scanned();
    const { id } = await project.submit();
    project.sql('DELETE FROM state_job_contents');
    await project.sm('job', 'run');
    expect((await project.json('job', 'status', id)).failureReason).toBe('job-file-missing');
  });
});

describe.concurrent('the key', () => {
  test('is one private file, however many first submits race', async () => {
    const project = await scanned();
    await Promise.all(Array.from({ length: 5 }, () => project.submit('a.md', '--force')));
    expect((await project.sm('job', 'list')).stdout.match(/queued {2}/g)).toHaveLength(5);
    expect(statSync(join(project.home, KEY)).mode & 0o777).toBe(0o600);
    expect(readdirSync(join(project.home, '.skill-map')).filter((name) => name.includes('key'))).toHaveLength(1);
  });

  test('that cannot be written still lets a command run what it submits', async () => {
    const project = await scanned();
    // A dangling link stops root too, which permissions would not.
    mkdirSync(join(project.home, '.skill-map'), { recursive: true });
    symlinkSync(join(project.home, 'absent/key'), join(project.home, KEY));
    expect(await project.sm('job', 'submit', 'note-summarizer', '-n', 'a.md', '--run')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('job-key.json cannot be written'),
    });
    await project.submit();
    expect(await project.sm('job', 'confirm', '--all', '--yes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('unwritable-file'),
    });
  });

  test('of a later release is refused', async () => {
    const project = await scanned();
    project.writeHome({ [KEY]: { schemaVersion: 2 } });
    expect((await project.sm('job', 'submit', 'note-summarizer', '-n', 'a.md')).stderr).toContain('unknown-format');
  });
});
