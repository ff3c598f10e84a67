// A fault matters as much as the file has readers today: an agent that loads it, or a person who follows it.
import type { ExtractorContext, Link, Node } from 'skill-map-host/sdk';
import { hasBanner } from './banners.ts';
import { below, folderOf } from './names.ts';
import { isArchived } from './specimens.ts';

const RECORD = new RegExp(
  [
    String.raw`(^|/)(\w+[-_]changelog|change(log|s)|history|journal|release[-_]?note|eval[-_]results?|session[-_]\d+[-_](summary|log))[^/]*$`,
    String.raw`(^|/)(\.changeset|releases|release[-_]?notes|changelogs?|docs/done)/`,
    String.raw`\d{4}-\d\d-\d\d|20\d\d_[01]\d_[0-3]\d|(^|/)20\d\d[01]\d[0-3]\d\D`,
  ].join('|'),
  'i',
);
const PAPERS =
  'archived?|legacy|closed|completed?|plans?|planning|brainstorms?|research|reports?|reviews|audits?|results|runs|sessions?|tasks|tickets|transcripts';
const WORKING_PAPER = new RegExp(
  [
    String.raw`(^|[/._-])(${PAPERS})/|(^|[/_-])plan\.md$|^learnings\.md$`,
    // One task's specification.
    String.raw`(^|[/._-])specs?/([^/]*\d{3}|[a-z]\d\d-)[^/]*/|-specs/|(^|/)(specs|designs?)/.+/[^/]*(design|tasks|research|findings|status|analysis)\.md$`,
    // What an agent has noted or fetched, and what a program reads.
    '(^memory|(^|/)(raw|crawled|scraped|clippings|(public|static|data)/samples))/(?!readme)',
  ].join('|'),
  'i',
);
/** A tool keeps the papers of each task in a hidden folder. That of a platform also holds what agents and people read. */
const TOOL_PAPER =
  /(^|\/)\.(?!(agents?|claude|codex|cursor|gemini|github|gitlab|opencode|windsurf)\/)[^/]+\/(?!(rules|workflows|commands?|agents?|prompts|steering)\/)[^/]+\/|(^|\/)\.[^/]+\/(specs?|changes|(agent-)?memory|scratch\w*|tmp)\//;
const INSTRUCTIONS = /(^|\/)(CLAUDE|AGENTS|GEMINI)[.\w]*\.md$|(^|\/)\.claude\/rules\//;

/** A changelog, a plan or an archive tells of things as they were then. */
export function isHistory(ctx: ExtractorContext): boolean {
  const {
    node: { kind, path },
    roots,
    inSearchRoot,
  } = ctx;
  if (isArchived(path)) return true;
  if (kind !== 'note') return false;
  const inner = below(path, roots.skill ?? roots.plugin ?? '');
  if (RECORD.test(inner) || (!isLoadedByAgents(ctx) && hasBanner(ctx))) return true;
  // In a skill, a site or a vault, a folder's name is a subject, as in `references/planning/`.
  const hasSubjects = roots.skill !== undefined || roots.site !== undefined || inSearchRoot;
  const isPaper = WORKING_PAPER.test(inner) || isToolPaper(inner);
  return !hasSubjects && isPaper && !path.includes('/templates/') && !INSTRUCTIONS.test(path);
}

export function isToolPaper(path: string): boolean {
  return TOOL_PAPER.test(path);
}

export function isLoadedByAgents({ node: { kind, path }, roots }: ExtractorContext): boolean {
  return kind !== 'note' || roots.skill !== undefined || INSTRUCTIONS.test(path);
}

/** Elsewhere, a name is as often an example, a proposal or one of another tool. */
export function isActedOn(ctx: ExtractorContext): boolean {
  if (isHistory(ctx)) return false;
  const { node, roots } = ctx;
  // A skill at the root, whose folder is empty, would take in the whole project.
  if (node.kind !== 'note' || roots.skill || INSTRUCTIONS.test(node.path)) return true;
  return roots.site === undefined && !/(^|\/)(docs?|\.(?!claude\/)[^/]+)\//.test(node.path);
}

/**
 * The files that a skill ships for the agent to read, each with the skill's folder. Its README is for people,
 * and a skill at the root would take in the whole project.
 */
export function materialOf(nodes: Node[]): Map<string, string> {
  const skills = new Set(nodes.flatMap(({ path }) => (path.endsWith('/SKILL.md') ? path.slice(0, -9) : [])));
  const material = new Map<string, string>();
  for (const { kind, path, bytes } of nodes) {
    // A SKILL.md with no frontmatter, inside another skill, is a step of that one.
    const isStep = path.endsWith('/SKILL.md') && bytes.frontmatter === 0;
    if (!isStep && (path.endsWith('/SKILL.md') || (kind !== 'note' && !path.includes('/references/')))) continue;
    const folders = [...path.matchAll(/\//g)]
      .slice(0, isStep ? -1 : undefined)
      .map(({ index }) => path.slice(0, index));
    const skill = folders.findLast((folder) => skills.has(folder));
    if (skill !== undefined && !/^readme/i.test(below(path, skill))) material.set(path, skill);
  }
  return material;
}

export function agentsWithoutFrontmatter(nodes: Node[]): string[] {
  return nodes.flatMap(({ kind, bytes, path }) => (kind === 'agent' && bytes.frontmatter === 0 ? path : []));
}

/** Agents with no frontmatter, in a folder from which a skill or a command has such a file read by its path. */
export function promptsAmong(nodes: Node[], links: Link[]): Set<string> {
  const bare = agentsWithoutFrontmatter(nodes);
  const callers = new Set(nodes.flatMap(({ kind, path }) => (kind === 'skill' || kind === 'command' ? path : [])));
  const read = new Set(
    links.flatMap(({ kind, source, target }) => (kind === 'references' && callers.has(source) ? target : [])),
  );
  const folders = new Set(bare.filter((path) => read.has(path)).map(folderOf));
  return new Set(bare.filter((path) => folders.has(folderOf(path))));
}
