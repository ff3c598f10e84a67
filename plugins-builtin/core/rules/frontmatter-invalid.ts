import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('frontmatter-invalid', 'invalid', {
  summary: 'The frontmatter lacks a key that its platform needs, or a value has the wrong type.',
  severity: 'error',
  help: 'It is an error where the platform refuses the file for it, and a warning where the file loads and the value is passed over. The message says what the key takes.',
  fixes: 'A value that ` #` cuts short is quoted.',
  wrong: {
    '.claude/agents/taster.md': '---\nname: taster\n---\nTaste.\n',
  },
  right: {
    '.claude/agents/taster.md': '---\nname: taster\ndescription: Tastes tea.\n---\nTaste.\n',
  },
});
