import assert from 'node:assert/strict';
import { test } from 'node:test';
import { node, runRuleOnGraph, testRule } from 'skill-map-host/testkit';
import rule from './rule.ts';

test('reports each TODO', async () => {
  const issues = await runRuleOnGraph(rule, {
    context: { nodes: [node({ path: 'plan.md' })] },
    bodies: { 'plan.md': 'TODO: one\nTODO: two\n' },
  });
  assert.equal(issues.length, 2);
});

test('in the sandbox, gives the line in the file', () =>
  testRule(new URL('.', import.meta.url), 'PLUGIN_ID', {
    valid: [{ files: { 'plan.md': 'All done.\n' } }],
    invalid: [
      { files: { 'plan.md': '---\ntitle: Plan\n---\nTODO: write it\n' }, issues: [{ path: 'plan.md', line: 4 }] },
    ],
  }));
