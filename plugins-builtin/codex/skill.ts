import type { Claim, ClaimProblem, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { checkFrontmatter, verdict, YIELDING } from '../shared/loading.ts';
import { namesOf, withSigil } from '../shared/names.ts';
import { notLoaded } from '../shared/problems.ts';
import { misnamedSkill } from '../shared/skill-places.ts';
import { MAX_SKILL_DEPTH, SHARED_SKILL, SKILL, SKILL_YAML } from './facts.ts';

export interface SkillPlace {
  path: string;
  /** The path below the folder that Codex searches. */
  inside: string;
  scope: string;
  plugin?: string;
  /** Whether other platforms read that folder too. */
  isShared: boolean;
}

export function claimSkill(place: SkillPlace, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const { path, inside, scope, plugin, isShared } = place;
  const named = (folder: string) => {
    const names = namesOf(frontmatter, folder).filter(Boolean);
    return withSigil('$', plugin ? [...names.map((name) => `${plugin}:${name}`), ...names] : names, scope);
  };
  const folders = inside.split('/');
  if (folders.pop() !== 'SKILL.md') {
    const isMaterial = (ctx.markers['SKILL.md']?.dir.length ?? 0) > scope.length;
    const misnamed = isMaterial ? undefined : misnamedSkill(inside, frontmatter);
    if (!misnamed) return undefined;
    const { folder, reason, fix } = misnamed;
    return { kind: 'skill', fallback: YIELDING, names: named(folder), ...notLoaded(reason, fix) };
  }
  const claim = {
    kind: 'skill',
    names: named(path.split('/').at(-2) ?? ''),
    ...(folders.length === 0 && { fallback: YIELDING }),
  };
  if (folders.length > MAX_SKILL_DEPTH)
    return { ...claim, ...notLoaded(`Codex looks only ${MAX_SKILL_DEPTH} folders deep`, 'Move its folder up.') };
  // `.system` is where Codex keeps its own.
  if (folders.some((folder) => folder.startsWith('.') && folder !== '.system'))
    return { ...claim, ...notLoaded('Codex skips hidden folders', 'To use it, move it out of there.', 'info') };
  const problems = checkFrontmatter(frontmatter, ctx, isShared ? SHARED_SKILL : SKILL, SKILL_YAML);
  return { ...claim, ...verdict(problems.map((problem) => regraded(problem, frontmatter))) };
}

/** Codex reads a number or a boolean as its text, but not a list or a map; and a key that it ignores may be set twice. */
function regraded(problem: ClaimProblem, frontmatter: Frontmatter): ClaimProblem {
  if (/^`(?!(name|description|metadata)`).* is set twice$/.test(problem.message))
    return { ...problem, severity: 'warn' };
  const [key] = problem.key ?? [];
  const value = key === 'name' || key === 'description' ? (frontmatter[key] ?? '') : '';
  if (typeof value === 'string') return problem;
  return { ...problem, severity: typeof value === 'object' ? 'error' : 'warn' };
}
