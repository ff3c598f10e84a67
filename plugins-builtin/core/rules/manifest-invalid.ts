import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('manifest-invalid', 'manifest', {
  summary: 'A manifest or a settings file has something that its platform refuses or ignores.',
  severity: 'error',
  help: 'One wrong value in a manifest can keep a whole plugin, hook or MCP server from loading. It is a warning where only that value is ignored.',
  fixes: 'A misspelt key that has one safe reading.',
  wrong: {
    '.claude-plugin/plugin.json': '{ "name": "tea", }\n',
  },
  right: {
    '.claude-plugin/plugin.json': '{ "name": "tea" }\n',
  },
});
