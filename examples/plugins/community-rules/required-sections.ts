import { defineRule, type ReportedIssue } from 'skill-map-host/sdk';

const DEFAULT_SECTIONS = { skill: ['When to use'] };

const isTextList = (value: unknown) => Array.isArray(value) && value.every((item) => typeof item === 'string');

export default defineRule({
  id: 'required-sections',
  version: '1.0.0',
  description: 'Reports a heading that a node lacks. The option `sections` maps kinds to lists of headings.',
  configurable: true,
  async evaluate(ctx) {
    const { sections = DEFAULT_SECTIONS } = ctx.config;
    if (typeof sections !== 'object' || !sections || !Object.values(sections).every(isTextList))
      throw new TypeError('`sections` must map kinds to lists of headings, such as { "skill": ["Examples"] }.');
    const required = new Map<string, string[]>(Object.entries(sections));
    const issues: ReportedIssue[] = [];
    for (const { path, kind } of ctx.nodes) {
      for (const heading of required.get(kind) ?? []) {
        if (!(await ctx.exists(path, heading)))
          issues.push({ nodeIds: [path], message: `It has no section "${heading}"` });
      }
    }
    return issues;
  },
});
