import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin } from 'skill-map-host/testkit';

const folder = new URL('.', import.meta.url);

test('records the scans that changed something, and reports the trend', async (t) => {
  const plugin = await loadPlugin(folder, { files: { 'a.md': '[b](b.md)\n' } });
  t.after(() => plugin.close());
  await plugin.scan();
  await plugin.scan();
  await plugin.write({ 'b.md': '# B\n' });
  await plugin.scan();
  assert.deepEqual(await plugin.query('SELECT nodes, issues FROM scans ORDER BY id'), [
    { nodes: 1, issues: 1 },
    { nodes: 2, issues: 0 },
  ]);
  assert.match(await plugin.format('history'), /\| 2 \| 1 \| 0 \(-1\) \|\n.*\| 1 \| 1 \| 1 \|\n$/);
});

test('drops what is a thousand rows old', async (t) => {
  const plugin = await loadPlugin(folder, { files: { 'a.md': '# A\n' } });
  t.after(() => plugin.close());
  await plugin.query('INSERT INTO scans VALUES (1, 0, 9, 9, 9), (1000, 0, 9, 9, 9)');
  await plugin.scan();
  assert.deepEqual(await plugin.query('SELECT id FROM scans ORDER BY id'), [{ id: 1000 }, { id: 1001 }]);
});
