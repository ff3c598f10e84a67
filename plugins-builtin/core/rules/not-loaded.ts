import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('not-loaded', 'not-loaded', {
  summary: 'Its platform passes the file over, for its place or its name.',
  severity: 'error',
  help: 'Each platform looks in fixed places, and says nothing about a file that is elsewhere. Move or rename it as the message says.',
  wrong: {
    '.claude/skills/brew.md': '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n',
  },
  right: {
    '.claude/skills/brew/SKILL.md': '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n',
  },
});
