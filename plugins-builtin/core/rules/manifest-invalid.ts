import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule(
  'manifest-invalid',
  'manifest',
  'A manifest or a settings file has something that its platform refuses or ignores.',
);
