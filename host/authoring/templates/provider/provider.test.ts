import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin, runProviderOnFile } from 'skill-map-host/testkit';
import provider from './provider.ts';

const path = 'playbooks/PLUGIN_ID/release.md';

test('takes its own files and no others', async () => {
  assert.equal((await runProviderOnFile(provider, { path }))?.kind, 'playbook');
  assert.equal(await runProviderOnFile(provider, { path: 'README.md' }), null);
});

test('in the sandbox, the frontmatter is held to its schema', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), { files: { [path]: '---\ndescription: 7\n---\n' } });
  t.after(() => plugin.close());
  const { nodes, issues } = await plugin.scan();
  assert.equal(nodes[0]?.kind, 'playbook');
  assert.deepEqual(
    issues.map((issue) => issue.ruleId),
    ['frontmatter-invalid'],
  );
});
