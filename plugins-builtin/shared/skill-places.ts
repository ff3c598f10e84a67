// Files in a `skills/` folder that were meant as a skill, under a name that no loader looks for.
import type { Frontmatter } from 'skill-map-host/sdk';

export interface MisnamedSkill {
  /** The folder that it would have. */
  folder: string;
  reason: string;
  fix: string;
}

/** `inside` is the path below `skills/`. A file beside a SKILL.md is that skill's material, and is not to be asked about. */
export function misnamedSkill(inside: string, frontmatter: Frontmatter): MisnamedSkill | undefined {
  const [first = '', second, third] = inside.split('/');
  const looksThePart = frontmatter.name !== undefined && frontmatter.description !== undefined;
  if (third !== undefined || !/\.md$/i.test(inside) || /^readme\.md$/i.test(second ?? first)) return undefined;
  if (second === undefined) {
    const folder = skillFolderFor(first.slice(0, -3));
    if (!looksThePart || /^skill$/i.test(folder)) return undefined;
    return { folder, reason: 'a skill is a folder with a SKILL.md', fix: `Move it to \`${folder}/SKILL.md\`.` };
  }
  if (second === 'SKILL.md' || !((looksThePart && !isForSharing(first)) || /^skills?\.md$/i.test(second)))
    return undefined;
  return { folder: first, reason: "a skill's file must be named SKILL.md", fix: 'Rename it to `SKILL.md`.' };
}

/** `brew.skill.md` was meant as `brew`. */
export function skillFolderFor(stem: string): string {
  return stem.replace(/(?<=.)\.skill$/i, '');
}

/** The `skills/` that holds a skill in a subfolder, as in `skills/tea/brew/SKILL.md`. */
export function homeOfNested(path: string): string | undefined {
  return /^((?:.*\/)?skills\/)[^/]+\/.+\/SKILL\.md$/.exec(path)?.[1];
}

/** Such a folder among skills holds what several of them read. */
export function isForSharing(folder: string): boolean {
  return folder.startsWith('_') || folder === 'shared';
}

/** The folders in which a skill usually keeps its files, at the start of a path. */
export const SKILL_FOLDERS = /^(references?|assets|scripts|templates|examples|resources)\//;
