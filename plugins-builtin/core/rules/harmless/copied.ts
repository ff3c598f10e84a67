// Links in text that was written for another place, and is mended there or not at all.
import type { Link, RuleContext } from 'skill-map-host/sdk';
import { once } from '../../../../sdk/internal/values.ts';
import { placeOf } from '../../../shared/copies.ts';
import { isLocale } from '../../../shared/locales.ts';
import { fileName, folderOf, isReadme, stemOf } from '../../../shared/names.ts';
import { isFixture, isMendedElsewhere, isScaffold } from '../../../shared/specimens.ts';
import type { BrokenLink, Scene } from './scene.ts';

/** Nobody writes more links to nothing in one skill. Such pages were copied from a site, without their neighbours. */
const MOST_MISSING_FILES = 12;
/** A page with more, and no link that works, was written for another place. A skill's pages often are. */
const MOST_LOST_TARGETS = { inSkill: 2, elsewhere: 5 };
/** A folder with more of both holds the pages of other projects, without their pictures and code. */
const MOST_IN_OWN_FOLDER = { pages: 50, targets: 200 };
/** Where a plugin keeps pages for its agents. */
const READING_MATTER = /^.+?\/(examples|references)\/(?!.*(README|SKILL))/;
const GENERATOR_KEYS = ['generated', 'generated_at', 'generated_by', 'generatedAt', 'auto_generated'];

export function inOthersFiles({ broken }: Scene): BrokenLink[] {
  return broken.filter(
    ({ link, severity }) =>
      isFixture(link.source) || (severity !== 'error' && (isMendedElsewhere(link.source) || isScaffold(link.source))),
  );
}

/** The generator of an API's client leaves its mark beside the pages that it writes. */
export async function inGeneratedDocs(broken: BrokenLink[], { exists }: RuleContext): Promise<BrokenLink[]> {
  const isMarked = (folder: string, ending: string) => exists(`${folder}/.openapi-generator${ending}`);
  const generated: BrokenLink[][] = [];
  for (const [folder, group] of Map.groupBy(broken, ({ link }) => /^(.+)\/docs\//.exec(link.source)?.[1]))
    if (folder && ((await isMarked(folder, '')) || (await isMarked(folder, '-ignore')))) generated.push(group);
  return generated.flat();
}

export function inCopiedPages({ missingFiles, material }: Scene): BrokenLink[] {
  const byOwner = Map.groupBy(
    missingFiles,
    ({ link: { source } }) => material.get(source) ?? READING_MATTER.exec(source)?.[0],
  );
  return [...byOwner].flatMap(([owner, group]) =>
    owner !== undefined && countTargets(group) > MOST_MISSING_FILES ? group : [],
  );
}

/** The first link tells of the folder. A target that has moved is no sign of a copy. */
export function inMirrors({ broken, missingFiles }: Scene): BrokenLink[] {
  const lost = missingFiles.filter(({ suggestion, severity }) => !suggestion && !severity);
  const byFolder = Map.groupBy(lost, ({ link }) => /^(?!.*skills\/)([^/]+\/){2}(?=.+\/)/.exec(link.source)?.[0]);
  return [...byFolder].flatMap(([folder, group]) => {
    const pages = new Set(group.map(({ link }) => link.source)).size;
    const isMirror = pages > MOST_IN_OWN_FOLDER.pages && countTargets(group) > MOST_IN_OWN_FOLDER.targets;
    return folder && isMirror ? broken.filter((one) => one !== group[0] && one.link.source.startsWith(folder)) : [];
  });
}

/** A note's frontmatter says that a program wrote it. A skill's page that names a web address as its source was fetched. */
export function inPagesFromPrograms({ nodes, broken, material }: Scene): BrokenLink[] {
  const isAddress = (value: unknown) => typeof value === 'string' && value.startsWith('https://');
  const pages = new Set(
    nodes.flatMap(({ path, kind, frontmatter = {} }) => {
      const isGenerated = kind === 'note' && GENERATOR_KEYS.some((key) => frontmatter[key]);
      return isGenerated || (material.has(path) && isAddress(frontmatter.source)) ? path : [];
    }),
  );
  return broken.filter(({ link }) => pages.has(link.source));
}

/** The page is what is wrong, and its first link tells of that. */
export function inStrayPages({ missingFiles, material, working }: Scene): BrokenLink[] {
  const lost = missingFiles.filter(
    ({ link, suggestion, severity }) => !suggestion && !severity && fileName(link.source) !== 'SKILL.md',
  );
  const inPlace = once(
    () => new Set(working().flatMap(({ source, sources }) => (isMarkdownLink(sources) ? source : []))),
  );
  return [...Map.groupBy(lost, ({ link }) => link.source)].flatMap(([page, group]) => {
    const most = material.has(page) ? MOST_LOST_TARGETS.inSkill : MOST_LOST_TARGETS.elsewhere;
    return countTargets(group) > most && !inPlace().has(page) ? group.slice(1) : [];
  });
}

/** A folder is copied into a plugin or a package, or is completed by a build. The link is written for where it works. */
export function inSecondCopies({ missingFiles, working }: Scene): BrokenLink[] {
  const keyOf = ({ source, raw }: Link) => `${placeOf(source)}\n${raw}`;
  const originals = once(() => new Set(working().map(keyOf)));
  return missingFiles.filter(
    ({ link }) => (isMarkdownLink(link.sources) || link.raw?.startsWith('../../')) && originals().has(keyOf(link)),
  );
}

/** TypeDoc copies each page that a README links to into one folder, without its neighbours. */
export function inGatheredPages({ nodes, broken }: Scene): BrokenLink[] {
  const isGathered = (path: string) => /\/_?media\/[^/]+$/.test(path);
  const originals = once(() => new Set(nodes.flatMap(({ path }) => (isGathered(path) ? [] : fileName(path)))));
  return broken.filter(
    ({ link: { source } }) => isGathered(source) && !isReadme(source) && originals().has(fileName(source)),
  );
}

/** A skill is kept as it once was, to be compared with. It has the name of the one in use, where the link works. */
export function inFrozenSkills({ nodes, missingFiles, working }: Scene): BrokenLink[] {
  const names = once(() => new Map(nodes.map(({ path, frontmatter }) => [path, frontmatter?.name])));
  const keyOf = ({ source, raw }: Link) => `${names().get(source)}\n${raw}`;
  const isSkill = ({ source }: Link) => source.endsWith('/SKILL.md') && typeof names().get(source) === 'string';
  const inUse = once(() => new Set(working().filter(isSkill).map(keyOf)));
  return missingFiles.filter(
    ({ link }) => !link.source.includes('skills/') && isSkill(link) && inUse().has(keyOf(link)),
  );
}

/** A build lays a translation over the original, and the link is mended there. */
export function inTranslations({ missingFiles, working }: Scene): BrokenLink[] {
  const keyOf = ({ source, raw }: Link) => `${fileName(source)}\n${raw}`;
  const untranslated = missingFiles.flatMap(({ link }) => (isTranslation(link.source) ? [] : link));
  const originals = once(() => new Set([...working(), ...untranslated].map(keyOf)));
  return missingFiles.filter(({ link }) => link.raw && isTranslation(link.source) && originals().has(keyOf(link)));
}

/** A build writes a skill's text for other tools, into a note that has the skill's name. The link works in the skill. */
export function inExportedSkills({ nodes, missingFiles, material, working }: Scene): BrokenLink[] {
  const notes = once(() => new Set(nodes.flatMap(({ path, kind }) => (kind === 'note' ? path : []))));
  const inSkills = once(
    () =>
      new Set(
        working().flatMap(({ source, raw }) =>
          source.endsWith('/SKILL.md') ? `${fileName(folderOf(source))}\n${raw}` : [],
        ),
      ),
  );
  return missingFiles.filter(({ link: { source, raw } }) => {
    if (material.has(source) || isReadme(source) || !notes().has(source)) return false;
    return [stemOf(source), fileName(folderOf(source))].some((name) => inSkills().has(`${name}\n${raw}`));
  });
}

function isMarkdownLink(extractors: string[]): boolean {
  return extractors.includes('links');
}

/** Not a README, which people read where it lies, nor a skill, which is loaded from there. */
function isTranslation(path: string): boolean {
  return !/^(README|SKILL\.md$)/.test(fileName(path)) && path.split('/').some(isLocale);
}

function countTargets(group: BrokenLink[]): number {
  return new Set(group.map(({ link }) => link.target)).size;
}
