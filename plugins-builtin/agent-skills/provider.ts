import { type ClaimProblem, defineProvider, type Frontmatter, type ProviderContext } from 'skill-map-host/sdk';
import { ADVICE } from '../../sdk/internal/parse/slips.ts';
import { SKILLS_LOCK } from '../shared/copies.ts';
import { NO_FRONTMATTER } from '../shared/issues.ts';
import { declareKinds } from '../shared/kinds.ts';
import { checkFrontmatter, LENIENT } from '../shared/loading.ts';
import { parseJsonFile } from '../shared/manifests.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';
import { graded } from '../shared/problems.ts';
import { SKILL } from './facts.ts';

export default defineProvider({
  id: 'agent-skills',
  version: '1.0.0',
  description: "Takes any SKILL.md as a skill, and lets the files around it link from the skill's root.",
  explorationDir: '~/.agents',
  fileSuffixes: [SKILLS_LOCK],
  needs: { markers: ['SKILL.md'], places: [`**/${SKILLS_LOCK}`] },
  kinds: declareKinds('skill', 'manifest'),
  parse: (path, text) => (fileName(path) === SKILLS_LOCK ? parseJsonFile(text) : null),
  classify(path, frontmatter, ctx) {
    if (fileName(path) === SKILLS_LOCK) return { kind: 'manifest', fallback: 30, problems: graded(ctx, 'info') };
    const skill = ctx.markers['SKILL.md'];
    if (!skill) return null;
    const roots = { skill: skill.dir };
    if (fileName(path) !== 'SKILL.md') return { linkRoots: [skill.dir], roots };
    return {
      kind: 'skill',
      fallback: 30,
      roots,
      // No platform loads it from here, so its name can collide with nothing.
      names: withSigil('/', namesOf(frontmatter, ...(skill.dir ? [fileName(skill.dir)] : [])), skill.dir),
      problems: problemsOf(path, frontmatter, ctx),
    };
  },
});

function problemsOf(path: string, frontmatter: Frontmatter, ctx: ProviderContext): ClaimProblem[] {
  const problems = checkFrontmatter(frontmatter, ctx, SKILL, LENIENT).map((problem) =>
    isTolerated(problem, path, ctx) ? { ...problem, severity: 'info' as const } : problem,
  );
  if (/^\s*---/.test(ctx.head) || problems.some(({ type }) => type === 'malformed')) return problems;
  // Away from other skills it may be meant for pasting into a chat.
  const severity = /^SKILL\.md$|(^|\/)skills\//.test(path) ? 'warn' : 'info';
  const fix = 'Start it with a `name` and a `description` between two `---` lines.';
  return [{ type: 'invalid', severity, message: NO_FRONTMATTER, fix }];
}

/** Where the skill lies, or the key that is at fault, may tell that what reads it is less strict than the standard. */
function isTolerated({ type, message, fix }: ClaimProblem, path: string, ctx: ProviderContext): boolean {
  // The skill around it has it read as text. One at the root would take in the whole project.
  if (ctx.markers['SKILL.md']?.above && !/(^|\/)skills\/[^/]+\/SKILL\.md$/.test(path)) return type !== 'unknown-field';
  return type === 'malformed' && fix === ADVICE.quote && message.includes('`argument-hint`');
}
