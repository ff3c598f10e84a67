import { type Claim, defineProvider, type Frontmatter, type ProviderContext } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { checkFrontmatter, LENIENT, YIELDING } from '../shared/loading.ts';
import { fileName, namesOf, splitAt, withSigil } from '../shared/names.ts';
import { notLoaded } from '../shared/problems.ts';
import { misnamedSkill } from '../shared/skill-places.ts';
import { AGENT_FILE, FILE_TYPES, REPOSITORY_INSTRUCTIONS, SKILL } from './facts.ts';
import { claimFile } from './file.ts';

const CLAUDE_PLUGIN = '.claude-plugin/plugin.json';

export default defineProvider({
  id: 'github-copilot',
  version: '1.0.0',
  description: "Knows GitHub Copilot's agents, prompts, instructions and skills, in `.github/` or in a collection.",
  explorationDir: '.github',
  markers: [CLAUDE_PLUGIN, 'SKILL.md'],
  needs: { places: ['**/.github/**', ...FILE_TYPES.map(({ suffix }) => `**/*${suffix}`)] },
  kinds: declareKinds('skill', 'agent', 'command', 'note'),
  classify(path, frontmatter, ctx) {
    const home = splitAt(path, '.github');
    const claim = home && claimInHome(path, home, frontmatter, ctx);
    if (home && claim) return { ...claim, linkRoots: [home.owner], roots: { project: home.owner } };
    // A collection keeps them in folders of the same names, to be copied from.
    const type = FILE_TYPES.find(({ suffix, folder }) => path.endsWith(suffix) && `/${path}`.includes(`/${folder}/`));
    const isClaudes = ctx.markers[CLAUDE_PLUGIN] || splitAt(path, '.claude');
    return type && !isClaudes ? claimFile(path, type, frontmatter, ctx) : null;
  },
});

function claimInHome(
  path: string,
  { owner, rest }: { owner: string; rest: string },
  frontmatter: Frontmatter,
  ctx: ProviderContext,
): Claim | undefined {
  const note = { kind: 'note', fallback: YIELDING };
  if (rest === REPOSITORY_INSTRUCTIONS) return note;
  if (/^copilot[-_.]?instructions?\.md$/i.test(rest)) {
    const fix = `Rename it to \`${REPOSITORY_INSTRUCTIONS}\`.`;
    return { ...note, ...notLoaded(`Copilot looks for ${REPOSITORY_INSTRUCTIONS}`, fix) };
  }
  if (rest.startsWith('skills/')) return claimSkill(rest.slice('skills/'.length), owner, frontmatter, ctx);
  const [first, ...inner] = rest.split('/');
  const bySuffix = FILE_TYPES.find(({ suffix }) => rest.endsWith(suffix));
  const byFolder = FILE_TYPES.find(({ folder }) => folder === first);
  if (bySuffix && (byFolder || inner.length === 0)) {
    const claim = claimFile(path, bySuffix, frontmatter, ctx);
    if (bySuffix.kind === byFolder?.kind) return claim;
    // A setting can add the folder, so its names stay.
    const place = `.github/${bySuffix.folder}/`;
    const { problems } = notLoaded(
      `by default Copilot looks for it in \`${place}\``,
      `Move it to \`${place}\`.`,
      'warn',
    );
    return { ...claim, problems: [...problems, ...(claim.problems ?? [])] };
  }
  if (!byFolder || ['README.md', REPOSITORY_INSTRUCTIONS].includes(fileName(rest))) return undefined;
  if (byFolder === AGENT_FILE) return inner.length === 1 ? claimFile(path, byFolder, frontmatter, ctx) : undefined;
  if (!byFolder.telltales.some((key) => key in frontmatter)) return undefined;
  const renamed = fileName(rest).replace(/([-_.](prompt|instruction|chatmode)s?)?\.md$/i, byFolder.suffix);
  return {
    ...claimFile(path, byFolder, frontmatter, ctx),
    ...notLoaded(`its name does not end in \`${byFolder.suffix}\``, `Rename it to \`${renamed}\`.`),
  };
}

function claimSkill(inside: string, owner: string, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const skill = (folder: string) => ({
    kind: 'skill',
    fallback: YIELDING,
    names: withSigil('/', namesOf(frontmatter, folder).slice(0, 1), owner),
  });
  const folder = /^([^/]+)\/SKILL\.md$/.exec(inside)?.[1];
  if (folder) return { ...skill(folder), problems: checkFrontmatter(frontmatter, ctx, SKILL, LENIENT) };
  const isMaterial = (ctx.markers['SKILL.md']?.dir.length ?? 0) > owner.length;
  const misnamed = isMaterial ? undefined : misnamedSkill(inside, frontmatter);
  return misnamed && { ...skill(misnamed.folder), ...notLoaded(misnamed.reason, misnamed.fix, 'warn') };
}
