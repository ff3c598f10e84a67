import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule(
  'frontmatter-invalid',
  'invalid',
  'The frontmatter lacks a key that its platform needs, or a value has the wrong type.',
);
