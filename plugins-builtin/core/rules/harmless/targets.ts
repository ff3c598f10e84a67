// Links whose target is there when it is needed, or is never needed.
import type { RuleContext } from 'skill-map-host/sdk';
import { once } from '../../../../sdk/internal/values.ts';
import { MOST_SLIPS } from '../../../shared/habits.ts';
import { below, fileName, folderOf, isReadme, plainPath } from '../../../shared/names.ts';
import { SKILL_FOLDERS } from '../../../shared/skill-places.ts';
import { isBuilt, teachesSkills } from '../../../shared/specimens.ts';
import type { BrokenLink, Scene } from './scene.ts';

/** A skill's page that links to one shows a README. */
const OF_A_PROJECT = /^(\.\/)?(LICEN[CS]E|CONTRIBUTING|CODE_OF_CONDUCT)(\.md)?$/;
const MOST_FOLDERS = 500;
const PICTURE = /\.(png|jpe?g|gif|svg|webp)$/i;

/** A page that a README links to, and that only its author has, is missing for every reader. */
export function toBuiltFiles({ missingFiles }: Scene): BrokenLink[] {
  return missingFiles.filter(
    ({ link: { source, target }, isIgnored, severity }) =>
      isIgnored &&
      severity === undefined &&
      !(isReadme(source) && /(?<!\.local)\.md$/.test(target) && !isBuilt(target)),
  );
}

/** A skill that comes with a package names that package's files where its user has them. */
export function toInstalledPackages({ missingFiles }: Scene): BrokenLink[] {
  return missingFiles.filter(
    ({ written, severity }) => !severity && /^(\.\.?\/)*(vendor|node_modules)\/.+\//.test(written),
  );
}

/** A clone leaves the folder of a submodule empty, and git holds no other empty one. */
export async function intoSubmodules(broken: BrokenLink[], { exists, list }: RuleContext): Promise<BrokenLink[]> {
  if (!(await exists('.gitmodules'))) return [];
  const isEmpty = new Map<string, boolean>([['', false]]);
  const endsInEmpty = async (folder: string): Promise<boolean> => {
    if (!isEmpty.has(folder) && isEmpty.size < MOST_FOLDERS)
      isEmpty.set(
        folder,
        (await exists(folder)) ? (await list(folder)).length === 0 : await endsInEmpty(folderOf(folder)),
      );
    return isEmpty.get(folder) ?? false;
  };
  const inside: BrokenLink[] = [];
  for (const one of broken)
    if (one.missing === 'file' && (await endsInEmpty(folderOf(one.link.target)))) inside.push(one);
  return inside;
}

/** Skills that are kept apart from the code that they are for name its files, under a folder that neither they nor this project has. */
export async function intoAnotherCodeBase(broken: BrokenLink[], { exists }: RuleContext): Promise<BrokenLink[]> {
  const inSkills = broken.filter(
    ({ link, missing, suggestion, severity }) =>
      missing === 'file' && !suggestion && !severity && fileName(link.source) === 'SKILL.md',
  );
  const byFolder = Map.groupBy(inSkills, ({ written }) => /^\w[^/]*\//.exec(written)?.[0]);
  const elsewhere: BrokenLink[][] = [];
  for (const [folder, group] of byFolder.entries().take(MOST_FOLDERS)) {
    if (!folder || SKILL_FOLDERS.test(folder) || !group.some(isToDeepCode) || (await exists(folder))) continue;
    for (const [skill, links] of Map.groupBy(group, ({ link }) => folderOf(link.source)))
      if (!(await exists(plainPath(`${skill}/${folder}`)))) elsewhere.push(links);
  }
  return elsewhere.flat();
}

function isToDeepCode({ written }: BrokenLink): boolean {
  const [path = ''] = written.split('#');
  return path.split('/').length > 2 && /\.(?!md$)\w+$/.test(path) && !PICTURE.test(path);
}

/** A skill that speaks of another names that one's files as that one does. Many skills have a `references/api.md`, and few the same odd name. */
export function toAnotherSkill({ nodes, missingFiles, material }: Scene): BrokenLink[] {
  const owners = once(() =>
    Map.groupBy(
      nodes.filter(({ path }) => material.has(path)),
      ({ path }) => below(path, material.get(path) ?? ''),
    ),
  );
  return missingFiles.filter(
    ({ link, written, suggestion }) =>
      link.sources.includes('paths') && suggestion?.endsWith(`/${written}`) && owners().get(written)?.length === 1,
  );
}

/** A skill inside another is a step of that one, and names files from the outer folder. */
export function toOuterSkill({ nodes, missingFiles }: Scene): BrokenLink[] {
  const paths = once(() => new Set(nodes.map(({ path }) => path)));
  return missingFiles.filter(({ link, written, suggestion = '' }) => {
    const upwards = suggestion.slice(0, -written.length);
    if (!/^(\.\.\/)+$/.test(upwards) || suggestion !== upwards + written) return false;
    return fileName(link.source) === 'SKILL.md' && paths().has(plainPath(`${link.source}/../${upwards}SKILL.md`));
  });
}

/** A few are slips. In many papers they are how an agent cited files as it worked. */
export function toOneMachine({ missingFiles }: Scene): BrokenLink[] {
  const local = missingFiles.filter(
    ({ link, written }) => /^\/(Users|home)\//.test(written) && !/^(README|SKILL)/.test(fileName(link.source)),
  );
  return new Set(local.map(({ link }) => link.source)).size > MOST_SLIPS ? local : [];
}

/** An agent reads a skill's page whole and without its pictures, and takes a path to no part of a skill for an example. */
export function notFollowedByAgents({ broken, material }: Scene): BrokenLink[] {
  return broken.filter(({ link: { source, target }, missing, written, suggestion }) => {
    const skill = material.get(source);
    if (skill === undefined || missing === 'name') return false;
    if (missing === 'heading' || PICTURE.test(target) || OF_A_PROJECT.test(written) || teachesSkills(skill))
      return true;
    const isBeside = [skill, folderOf(source)].includes(folderOf(target));
    const isOfSkill = target.startsWith(`${skill}/`) && SKILL_FOLDERS.test(written.replace(/^(\.\.?\/)*/, ''));
    return !suggestion && !isBeside && !isOfSkill && fileName(target) !== 'SKILL.md';
  });
}
