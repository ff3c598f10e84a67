import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule(
  'not-loaded',
  'not-loaded',
  'Its platform passes the file over, for its place or its name.',
);
