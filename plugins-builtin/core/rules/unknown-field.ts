import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('unknown-field', 'unknown-field', {
  summary: 'The frontmatter has a key that its platform does not know.',
  help: 'The platform ignores the key, so a misspelt one has no effect. A key that is kept on purpose is only a notice, and a platform that refuses unknown keys makes it an error.',
  fixes: 'A misspelt key that has one safe reading.',
  wrong: {
    '.claude/skills/brew/SKILL.md':
      '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\nmodle: haiku\n---\nBrew.\n',
  },
  right: {
    '.claude/skills/brew/SKILL.md':
      '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\nmodel: haiku\n---\nBrew.\n',
  },
});
