import { expect, test } from 'vitest';
import { extractor, plugin } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

test('a dismissed orphan stays away, and takes its own data alone', async () => {
  const project = createProject({
    'gone.md': 'Private words',
    'hidden.md': 'Hidden',
    'kept.md': 'Kept',
    ...plugin(
      'by-key',
      { 'main.js': extractor("await ctx.store.set('seen', 1, { nodePath: ctx.node.path });") },
      { storage: { mode: 'kv' } },
    ),
    ...plugin(
      'by-row',
      {
        'main.js': extractor("await ctx.store.write('seen', { node_path: ctx.node.path });"),
        '1.sql': 'CREATE TABLE seen (node_path TEXT);',
      },
      { storage: { mode: 'dedicated', tables: ['seen'], migrations: ['1.sql'] } },
    ),
  });
  await project.scan();
  await project.sm('job', 'submit', 'core/note-summarizer', '-n', 'gone.md');
  project.remove('gone.md');
  project.write({ '.skillmapignore': 'hidden.md' });
  const [orphan] = (await project.scan()).issues;
  expect(orphan.fix.summary).toContain('sm orphans dismiss gone.md');

  const dismiss = (...args) => project.sm('orphans', 'dismiss', ...args);
  const refused = [dismiss('gone.md'), dismiss('gone.md', 'kept.md', '--yes'), dismiss('hidden.md', '--yes')];
  expect((await Promise.all(refused)).map(({ code }) => code)).toEqual([2, 5, 5]);
  expect(await project.json('orphans', 'dismiss', './gone.md', '--yes')).toMatchObject({
    paths: ['gone.md'],
    deleted: 2,
  });
  const dump = (await project.sm('db', 'dump')).stdout;
  expect(dump).not.toMatch(/gone\.md|Private words/);
  expect(dump.match(/^INSERT INTO "(state_plugin_kvs|plugin_by_row_seen)".*hidden\.md/gm)).toHaveLength(2);
  expect((await project.scan()).issues).toEqual([]);
});
