import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runRuleOnFile, testRule } from 'skill-map-host/testkit';
import rule from './rule.ts';

test('reports each TODO', async () => {
  const reports = await runRuleOnFile(rule, { text: 'TODO: one\nTODO: two\n' });
  assert.equal(reports.length, 2);
});

test('in the sandbox, gives the line in the file', () =>
  testRule(new URL('.', import.meta.url), 'PLUGIN_ID', {
    valid: [{ files: { 'plan.md': 'All done.\n' } }],
    invalid: [
      { files: { 'plan.md': '---\ntitle: Plan\n---\nTODO: write it\n' }, issues: [{ path: 'plan.md', line: 4 }] },
    ],
  }));
