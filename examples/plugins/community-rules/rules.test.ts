import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runRuleOnGraph, testRule } from 'skill-map-host/testkit';
import requiredSections from './required-sections.ts';
import tokenBudget from './token-budget.ts';

const folder = new URL('.', import.meta.url);
const path = '.claude/skills/brew/SKILL.md';
const skill = (body) => ({ [path]: `---\nname: brew\ndescription: Brews tea.\n---\n${body}\n` });

test('orphan-skill', () =>
  testRule(folder, 'orphan-skill', {
    files: skill('Steep it.'),
    valid: [{ name: 'invoked by name', files: { 'CLAUDE.md': 'Run /brew first.\n' } }],
    invalid: [
      {
        name: 'linked only from its own folder',
        files: { '.claude/skills/brew/times.md': '[Back](SKILL.md)\n' },
        issues: [{ path, severity: 'info' }],
      },
    ],
  }));

test('token-budget', () =>
  testRule(folder, 'token-budget', {
    valid: [{ files: skill('word '.repeat(100)) }],
    invalid: [
      { files: skill('word '.repeat(100)), options: { budgets: { skill: 50 } }, issues: [{ path, message: /is 50$/ }] },
    ],
  }));

test('required-sections', () =>
  testRule(folder, 'required-sections', {
    valid: [{ files: skill('## When To Use') }],
    invalid: [
      { name: 'a heading in code does not count', files: skill('```\n## When to use\n```'), issues: 1 },
      {
        files: { 'a.md': '# Usage\n' },
        options: { sections: { note: ['Usage', 'Limits'] } },
        issues: [{ message: /Limits/ }],
      },
    ],
  }));

test('wrong options are named', async () => {
  await assert.rejects(runRuleOnGraph(tokenBudget, { context: { config: { budgets: { skill: 'many' } } } }), /budgets/);
  await assert.rejects(runRuleOnGraph(requiredSections, { context: { config: { sections: ['Usage'] } } }), /sections/);
});
