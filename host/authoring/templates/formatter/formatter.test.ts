import assert from 'node:assert/strict';
import { test } from 'node:test';
import { link, loadPlugin, node, runFormatterOnGraph } from 'skill-map-host/testkit';
import formatter from './formatter.ts';

test('puts each link under its node', () => {
  const context = { nodes: [node({ path: 'a.md' })], links: [link({ source: 'a.md', target: 'b.md' })] };
  assert.equal(runFormatterOnGraph(formatter, { context }), 'a.md (skill)\n  references b.md\n');
});

test('in the sandbox, formats a scanned project', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), { files: { 'a.md': '[b](b.md)\n', 'b.md': '# B\n' } });
  t.after(() => plugin.close());
  assert.equal(await plugin.format('PLUGIN_ID'), 'a.md (note)\n  references b.md\nb.md (note)\n');
});
