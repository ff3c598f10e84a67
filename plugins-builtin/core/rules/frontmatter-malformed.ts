import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('frontmatter-malformed', 'malformed', {
  summary: 'The frontmatter cannot be parsed as written.',
  severity: 'error',
  help: 'A platform that cannot parse frontmatter drops all of it, so the file loses its name and description, or does not load. It is a notice where the platform is known to take it and only stricter readers do not.',
  fixes: 'A value that needs quotes, a no-break space after a key, and a closing `---` that is not alone on its line.',
  wrong: {
    'skills/brew/SKILL.md': '---\nname: brew\ndescription: Brews tea: green or black\n---\nBrew.\n',
  },
  right: {
    'skills/brew/SKILL.md': '---\nname: brew\ndescription: "Brews tea: green or black"\n---\nBrew.\n',
  },
});
