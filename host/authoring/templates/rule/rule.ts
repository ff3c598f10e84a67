import { defineRule, type ReportedIssue } from 'skill-map-host/sdk';

export default defineRule({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  defaultSeverity: 'warn',
  async evaluate(ctx) {
    const issues: ReportedIssue[] = [];
    for (const { path } of ctx.nodes) {
      const lines = (await ctx.readBody(path)).split('\n');
      for (const [index, text] of lines.entries()) {
        if (!/\bTODO\b/.test(text)) continue;
        const line = (await ctx.bodyLine(path)) + index;
        issues.push({ nodeIds: [path], message: 'A TODO was left here', data: { line } });
      }
    }
    return issues;
  },
});
