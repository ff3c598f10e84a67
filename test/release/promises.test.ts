// The two promises: what a release stored opens whole, and what was written against it still works.
// `scripts/release/record.ts` makes each folder of fixtures from the release itself.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Installation } from '../../scripts/release/installation.ts';
import { listSurface, readProject, runExamples } from '../../scripts/release/observe.ts';
import {
  addDependencies,
  addExamples,
  dumpDatabase,
  takeSnapshot,
  writeSnapshot,
} from '../../scripts/release/snapshot.ts';
import { REPOSITORY, temporaryFolder, writeFiles } from '../support/project.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures');

describe.concurrent.each(readdirSync(FIXTURES))('release %s', (release) => {
  const fixture = (name) => readFileSync(join(FIXTURES, release, name), 'utf8');
  const lines = (name) => fixture(name).trimEnd().split(/\r?\n/);
  const stored = JSON.parse(fixture('stored.json'));
  const answers = JSON.parse(fixture('answers.json'));

  function unpack() {
    const folder = temporaryFolder();
    writeSnapshot(stored, folder);
    return { folder, sm: new Installation(REPOSITORY, join(folder, 'project'), join(folder, 'home')) };
  }

  test('its project opens whole, and goes on from where it was', async () => {
    const { folder, sm } = unpack();
    expect(await readProject(sm)).toMatchObject(answers);
    for (const [path, before] of Object.entries(stored).filter(([path]) => path.endsWith('.db'))) {
      const rows = before.filter((line) => line.startsWith('INSERT INTO'));
      expect(rows.length).toBeGreaterThan(0);
      expect(dumpDatabase(join(folder, path))).toEqual(expect.arrayContaining(rows));
    }

    // The count is in the KV store, and the plugin needs its grant to give it. The baseline covers the other link.
    await sm.run('scan', '--changed');
    const issues = await sm.json('check');
    expect(issues).toContainEqual(expect.objectContaining({ message: 'scan 3' }));
    expect(issues.filter(({ ruleId }) => ruleId === 'broken-ref')).toMatchObject([{ nodeIds: ['later.md'] }]);
    const history = dumpDatabase(join(sm.root, '.skill-map/plugin-data/history.db'));
    expect(history.filter((line) => line.startsWith('INSERT INTO scans'))).toHaveLength(3);
    const plugins = await sm.json('plugins', 'list');
    expect(plugins.filter(({ status }) => status !== 'enabled').map(({ id }) => id)).toEqual(['gemini']);

    const queued = answers['job list'].find(({ status }) => status === 'queued');
    await sm.run('job', 'confirm', queued.id, '--yes');
    expect(await sm.json('job', 'claim')).toMatchObject({ id: queued.id, content: expect.stringContaining('茶') });

    // The lock still binds.
    writeFiles(sm.root, { '.skill-map/plugins/history/record.js': 'export default {};' });
    const changed = (await sm.json('plugins', 'list')).find(({ id }) => id === 'history');
    expect(changed).toMatchObject({ status: 'load-error', statusReason: expect.stringContaining('lock') });
  });

  test('its verbs, flags, routes and exports are all there', async () => {
    const now = new Set(await listSurface(unpack().sm));
    expect(lines('surface.txt').filter((line) => !now.has(line))).toEqual([]);
  });

  test('its example plugins give the same results, and pass their own tests', async () => {
    const { folder, sm } = unpack();
    const examples = join(folder, 'examples');
    const filesOf = (dir) => JSON.stringify(takeSnapshot(dir, /node_modules/));
    // test/authoring/examples.test.ts runs the tests of those that have not changed since.
    const current = readdirSync(join(REPOSITORY, 'examples/plugins')).map((id) =>
      filesOf(join(REPOSITORY, 'examples/plugins', id)),
    );
    const toTest = readdirSync(examples).filter(
      (id) => id === 'history' || !current.includes(filesOf(join(examples, id))),
    );
    addExamples(examples, sm.root, REPOSITORY);
    expect(await runExamples(sm)).toEqual(lines('examples.txt'));
    for (const id of toTest) {
      addDependencies(join(examples, id), REPOSITORY);
      expect(await sm.exitCode('plugins', 'test', join(examples, id), '--yes'), id).toBe(0);
    }
  });
});
