import { defineRule, type Node, type ReportedIssue, type RuleContext } from 'skill-map-host/sdk';
import { mapAFewAtOnce } from '../../../../sdk/internal/concurrency.ts';
import { isConventional, isMarkdown, withinReachOfScripts } from './exempt.ts';
import { namedIn } from './names.ts';

const SKILL = '/SKILL.md';
const SKILLS_AT_ONCE = 12;

/** What the last call found, by all that it depends on, so that a watcher or an editor does not read every skill again. */
let searched = new Map<string, Set<string>>();

export default defineRule({
  id: 'unused-file',
  version: '1.0.0',
  description: 'A skill ships a file that nothing names.',
  defaultSeverity: 'info',
  explanations: {
    'unused-file': {
      help: 'An agent opens only the files that a skill tells it of. Say in SKILL.md when to use the file, or remove it.',
      wrong: {
        '.claude/skills/brew/SKILL.md':
          '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n',
        '.claude/skills/brew/references/times.md': '# Times\n',
      },
      right: {
        '.claude/skills/brew/SKILL.md':
          '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nFor steeping, read `references/times.md`.\n',
        '.claude/skills/brew/references/times.md': '# Times\n',
      },
    },
  },
  async evaluate(ctx) {
    const skills = await filesOfSkills(ctx);
    if (skills.size === 0) return [];
    const nodes = new Map(ctx.nodes.map((node) => [node.path, node]));
    const linked = new Set(ctx.links.flatMap(({ source, target }) => (source === target ? [] : target)));
    for (const path of meantByBrokenLinks(ctx)) linked.add(path);
    const issues: ReportedIssue[] = [];
    const before = searched;
    searched = new Map();
    // Each body is a trip to the host, so several skills wait at once.
    await mapAFewAtOnce([...skills], SKILLS_AT_ONCE, async ([folder, files]) => {
      const texts = ['SKILL.md', ...files.filter(isMarkdown)].flatMap((file) => nodes.get(`${folder}/${file}`) ?? []);
      const candidates = files.filter((file) => !isConventional(file));
      const unlinked = candidates.filter((file) => ![file, ...above(file)].some((to) => linked.has(`${folder}/${to}`)));
      if (unlinked.length === 0) return;
      const key = JSON.stringify([unlinked, texts.map((node) => node.path + node.bodyHash + node.frontmatterHash)]);
      const unnamed = before.get(key) ?? (await withoutNamed(ctx, folder, unlinked, texts));
      if (!unnamed) return;
      searched.set(key, unnamed);
      if (unnamed.size > 0) for (const issue of issuesOf(folder, candidates, unnamed)) issues.push(issue);
    });
    return issues;
  },
});

function issuesOf(folder: string, candidates: string[], unnamed: Set<string>): ReportedIssue[] {
  const mayBeRead = withinReachOfScripts(candidates.filter((file) => !unnamed.has(file)));
  const unused = new Set([...unnamed].filter((file) => !mayBeRead(file)));
  const inUse = new Set(candidates.flatMap((file) => (unused.has(file) ? [] : above(file))));
  const groups = Map.groupBy(unused, (file) => above(file).findLast((parent) => !inUse.has(parent)) ?? file);
  return [...groups].map(([place, group]) => {
    const target = group.length > 1 ? `${place}/` : group[0];
    const [what, them] = group.length > 1 ? [`the ${group.length} files in ${target}`, 'them'] : [target, 'it'];
    return {
      nodeIds: [folder + SKILL],
      message: `nothing names ${what}. Say in SKILL.md when to use ${them}, or remove ${them} if no script reads ${them}.`,
      data: { target, files: group.length },
    };
  });
}

/** A misspelt link has its own issue, and the file that it was meant for must not be removed. */
function meantByBrokenLinks({ unresolved, links }: RuleContext): string[] {
  return unresolved.flatMap(({ index, missing, suggestion }) => {
    if (missing !== 'file' || !suggestion) return [];
    const parts = (links[index]?.source ?? '').split('/').slice(0, -1);
    for (const part of suggestion.split('/')) {
      if (part === '..') parts.pop();
      else parts.push(part);
    }
    return parts.join('/');
  });
}

/** The folders above a path, nearest first, without the root. */
function above(path: string): string[] {
  const folders: string[] = [];
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) folders.push(path.slice(0, end));
  return folders;
}

/** By the folder of each skill that ships something, with paths from that folder. A skill inside another is left out. */
async function filesOfSkills({ nodes, list }: RuleContext): Promise<Map<string, string[]>> {
  const folders = new Set(nodes.flatMap(({ path }) => (path.endsWith(SKILL) ? path.slice(0, -SKILL.length) : [])));
  const skills = new Map<string, string[]>();
  if (folders.size === 0) return skills;
  for (const paths of await mapAFewAtOnce(foldersToList(folders), SKILLS_AT_ONCE, (folder) => list(folder))) {
    for (const path of paths) {
      if (path.endsWith(SKILL)) continue;
      const [folder, outer] = above(path).filter((one) => folders.has(one));
      if (folder === undefined || outer !== undefined) continue;
      skills.getOrInsert(folder, []).push(path.slice(folder.length + 1));
    }
  }
  return skills;
}

/** Each question is a trip to the host, so it asks for all of a `skills/` folder, and for all of a marketplace's plugins. */
function foldersToList(skills: Set<string>): string[] {
  const outermost = (folders: string[]) => {
    const all = new Set(folders);
    return all.has('') ? [''] : [...all].filter((one) => !above(one).some((up) => all.has(up)));
  };
  const parents = outermost([...skills].map((folder) => above(folder)[0] ?? ''));
  return parents.length > SKILLS_AT_ONCE ? outermost(parents.map((parent) => above(parent)[1] ?? parent)) : parents;
}

/** Reads bodies only for as long as a file is left. */
async function withoutNamed(
  ctx: RuleContext,
  folder: string,
  files: string[],
  texts: Node[],
): Promise<Set<string> | undefined> {
  const left = new Set(files);
  for (const { path, frontmatter } of texts) {
    if (left.size === 0) break;
    const body = await ctx.readBody(path).catch(() => undefined);
    // A text that went during the scan may have named any of them.
    if (body === undefined) return undefined;
    const isNamed = namedIn(`${JSON.stringify(frontmatter).replaceAll('\\n', ' ')}\n${body}`);
    for (const file of left) if (`${folder}/${file}` !== path && isNamed(file)) left.delete(file);
  }
  return left;
}
