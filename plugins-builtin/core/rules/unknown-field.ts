import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule(
  'unknown-field',
  'unknown-field',
  'The frontmatter has a key that its platform does not know.',
);
