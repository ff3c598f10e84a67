import { defineRule, type ReportedIssue } from 'skill-map-host/sdk';
import { withCopiesQuiet } from '../shared/copies.ts';
import { withDotfilesQuiet } from '../shared/dotfiles.ts';
import { withHabitOfValuesOnce } from '../shared/habits.ts';
import { homeOfNested } from '../shared/skill-places.ts';
import { isSpecimen } from '../shared/specimens.ts';
import { MAX_NAME, NAME } from './facts.ts';

export default defineRule({
  id: 'skill-name',
  version: '1.0.0',
  description: "A skill's `name` must be what the Agent Skills standard demands.",
  defaultSeverity: 'warn',
  explanations: {
    'skill-name': {
      help: "The standard wants 1 to 64 lower-case letters, digits and single inner hyphens, equal to the folder's name, and some platforms refuse any other. Claude Code's own skills are exempt.",
      wrong: {
        'lib/brew/SKILL.md': '---\nname: Brew Tea\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n',
      },
      right: { 'lib/brew/SKILL.md': '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n' },
    },
  },
  consumes: 'nodes',
  async evaluate(ctx) {
    const { nodes } = ctx;
    // Claude Code takes any name, and the folder's as well.
    const skills = nodes.filter(
      ({ kind, provider, path }) => kind === 'skill' && provider !== 'claude' && /(^|\/)SKILL\.md$/.test(path),
    );
    const paths = new Set(nodes.map(({ path }) => path));
    // One inside another skill is read as that one's file.
    const isPart = (path: string) =>
      [...path.matchAll(/\//g)].slice(0, -1).some(({ index }) => paths.has(`${path.slice(0, index)}/SKILL.md`));
    const byPrefix = Map.groupBy(skills, ({ path, frontmatter }) =>
      prefixOf(path, typeof frontmatter?.name === 'string' ? frontmatter.name : ''),
    );
    byPrefix.delete('');
    const issues = skills.flatMap(({ path, provider, frontmatter = {} }): ReportedIssue | [] => {
      const { name } = frontmatter;
      const folder = path.split('/').at(-2);
      if (typeof name !== 'string' || name.includes('{{') || isSpecimen(path) || isPart(path)) return [];
      const issue = { nodeIds: [path], data: { field: 'name' } };
      const normal = name.trim().normalize('NFKC');
      if ([...normal].length > MAX_NAME || !NAME.test(normal) || normal !== normal.toLowerCase()) {
        return {
          ...issue,
          message: `the name \`${name}\` must be 1 to 64 lower-case letters, digits and single inner hyphens`,
        };
      }
      if (folder === undefined || folder.normalize('NFKC') === normal) return [];
      // A collection shortens, numbers or groups its folders, and an installer gives the copy its full name.
      const isShortened =
        folder === 'skill' ||
        folder.replace(/^\d+[-_]|-skill$/g, '') === normal ||
        (provider === 'agent-skills' && homeOfNested(path) !== undefined) ||
        (byPrefix.get(prefixOf(path, normal))?.length ?? 0) > 1 ||
        (path.split('/').at(-3) !== 'skills' && `-${normal}-`.includes(`-${folder}-`));
      return {
        ...issue,
        ...(isShortened && { severity: 'info' }),
        message: `the name \`${name}\` differs from the folder \`${folder}\``,
        fix: { summary: 'Rename one.' },
      };
    });
    return withHabitOfValuesOnce(
      withCopiesQuiet(await withDotfilesQuiet(issues, issues, ctx), () => nodes),
      () => nodes,
    );
  },
});

/** What a name has before that of its folder, as a vendor puts its own there. */
function prefixOf(path: string, name: string): string {
  const ending = `-${path.split('/').at(-2)}`;
  return name.endsWith(ending) ? name.slice(0, -ending.length) : '';
}
