import assert from 'node:assert/strict';
import { test } from 'node:test';
import { issue, loadPlugin, makeFakeStorage, runHookOnEvent, scanResult } from 'skill-map-host/testkit';
import hook from './hook.ts';

test('remembers the number of issues', async () => {
  const store = makeFakeStorage();
  const { stats } = scanResult({ issues: [issue()] });
  await runHookOnEvent(hook, { data: { stats }, context: { store } });
  assert.equal(await store.get('issues'), 1);
});

test('in the sandbox, warns when a link breaks', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), { files: { 'a.md': '# A\n' } });
  t.after(() => plugin.close());
  await plugin.scan();
  await plugin.write({ 'a.md': '[gone](gone.md)\n' });
  await plugin.scan();
  assert.match(plugin.logs.join('\n'), /from 0 to 1/);
});
