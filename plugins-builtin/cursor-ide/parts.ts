// What a file is, in one of the folders of `.cursor/` or of a plugin.
import type { Claim, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { checkFields } from '../shared/fields.ts';
import { checkFrontmatter, LENIENT } from '../shared/loading.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';
import { graded, notLoaded } from '../shared/problems.ts';
import { misnamedSkill } from '../shared/skill-places.ts';
import { AGENT, type Part, RULE, SKILL } from './facts.ts';

export interface Place {
  path: string;
  /** The path below the part's folder. */
  inside: string;
  /** The project or the plugin. */
  owner: string;
  isPlugin: boolean;
}

type Claimer = (place: Place, frontmatter: Frontmatter, ctx: ProviderContext) => Claim | undefined;

const stemOf = (path: string) => fileName(path).replace(/(?<=.)\.\w+$/, '');
/** What Cursor does with two files of one name is not known, so each is a scope of its own. */
const named = (sigil: string, name: string, { path }: Place) => withSigil(sigil, [name], path);
const nameOf = (frontmatter: Frontmatter, otherwise: string) => namesOf(frontmatter)[0] ?? otherwise;

const rules: Claimer = (place, frontmatter, ctx) => {
  const { path, inside, owner, isPlugin } = place;
  const rule = { kind: 'rule', names: named('@', stemOf(path), place), linkRoots: [owner] };
  if (path.endsWith('.mdc')) return { ...rule, problems: [...graded(ctx, 'warn'), ...checkFields(frontmatter, RULE)] };
  // Some releases read a folder's RULE.md, and a plugin's rules may be plain Markdown.
  if (isPlugin || !path.endsWith('.md') || ['RULE.md', 'AGENTS.md'].includes(fileName(path))) return undefined;
  const reason = 'Cursor reads only `.mdc` rules';
  const rename = `Rename it to \`${stemOf(path)}.mdc\``;
  if ('globs' in frontmatter || 'alwaysApply' in frontmatter) return { ...rule, ...notLoaded(reason, `${rename}.`) };
  // It may be material that a rule refers to.
  if (inside.includes('/')) return undefined;
  return { ...rule, ...notLoaded(reason, `${rename}, and say in its frontmatter when it applies.`, 'warn') };
};

const commands: Claimer = (place) =>
  place.path.endsWith('.md') ? { kind: 'command', names: named('/', stemOf(place.path), place) } : undefined;

const agents: Claimer = (place, frontmatter, ctx) => {
  if (!place.path.endsWith('.md') || (place.inside.includes('/') && !frontmatter.description)) return undefined;
  const name = nameOf(frontmatter, stemOf(place.path));
  const problems = checkFrontmatter(frontmatter, ctx, AGENT, LENIENT);
  return { kind: 'agent', names: [...named('/', name, place), ...named('@', name, place)], problems };
};

const skills: Claimer = (place, frontmatter, ctx) => {
  const { path, inside, owner } = place;
  const skill = (folder: string) => ({ kind: 'skill', names: named('/', nameOf(frontmatter, folder), place) });
  if (fileName(path) === 'SKILL.md')
    return {
      ...skill(path.split('/').at(-2) ?? 'skill'),
      problems: checkFrontmatter(frontmatter, ctx, SKILL, LENIENT),
    };
  const isMaterial = (ctx.markers['SKILL.md']?.dir.length ?? 0) > owner.length;
  const misnamed = isMaterial ? undefined : misnamedSkill(inside, frontmatter);
  return misnamed && { ...skill(misnamed.folder), ...notLoaded(misnamed.reason, misnamed.fix, 'warn') };
};

export const CLAIMERS: Record<Part, Claimer> = { rules, commands, agents, skills };
