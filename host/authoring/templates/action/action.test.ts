import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin, runActionOnNode } from 'skill-map-host/testkit';
import action from './action.ts';

test('counts words', async () => {
  assert.deepEqual(await runActionOnNode(action, { body: 'One two\nthree.' }), { words: 3 });
});

test('in the sandbox, leaves the frontmatter out and matches its schema', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), {
    files: { 'a.md': '---\ntitle: A\n---\nTwo words.\n' },
  });
  t.after(() => plugin.close());
  assert.deepEqual(await plugin.runJob('PLUGIN_ID', 'a.md'), { words: 2 });
});
