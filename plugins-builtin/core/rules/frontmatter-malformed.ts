import { frontmatterRule } from './frontmatter-rule.ts';

export default frontmatterRule('frontmatter-malformed', 'malformed', 'The frontmatter cannot be parsed as written.');
