// Which skill, command or agent a Markdown file is in its home, and under which name.
import type { Frontmatter } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { below, fileName, folderOf, namesOf, plainPath } from '../shared/names.ts';
import { isForSharing, skillFolderFor } from '../shared/skill-places.ts';
import type { Home } from './homes.ts';

export interface Component {
  kind: 'skill' | 'command' | 'agent' | 'hook';
  /** Without a sigil or a plugin's prefix. */
  names: string[];
  /** Why Claude Code passes it over, and what would mend that. */
  skipped?: [reason: string, fix: string];
}

export interface Candidate {
  frontmatter: Frontmatter;
  /** The folder of another skill that it is under, as an example or a template. It starts where its home's `rest` does. */
  skillAround?: string;
}

const MISPLACED = /^(?:\.claude-plugin\/(skills|commands|agents)|(skill|command|agent|Skills|Commands|Agents))\/(.+)$/;

export function componentIn(home: Home, candidate: Candidate): Component | undefined {
  const { frontmatter } = candidate;
  if (fileName(home.rest) === 'README.md' && !frontmatter.description) return undefined;
  if (home.isBare) return bareComponent(home.rest, frontmatter);
  const listed = listedComponent(home, candidate);
  if (listed) return listed;
  const usual = usualComponent(home.rest, candidate, home.plugin !== undefined);
  if (usual) return unlessReplaced(usual, home, frontmatter);

  const [, inManifestFolder, misspelt, rest] = MISPLACED.exec(home.rest) ?? [];
  const folder = (inManifestFolder ?? misspelt)?.toLowerCase().replace(/s?$/, 's');
  // A plugin is often a whole repository, whose `agent/` or `command/` may be anything.
  if (!folder || !frontmatter.description || (home.plugin && !inManifestFolder)) return undefined;
  const meant = usualComponent(`${folder}/${rest}`, candidate, false);
  const right = home.plugin ? `${folder}/ at the top of the plugin` : `.claude/${folder}/`;
  if (!meant) return undefined;
  const place = meant.skipped ? `${right}, as <name>/SKILL.md` : right;
  return { ...meant, skipped: [`${folder} are read from ${right}`, `Move it to ${place}.`] };
}

function usualComponent(
  rest: string,
  { frontmatter, skillAround }: Candidate,
  isInPlugin: boolean,
): Component | undefined {
  if (rest === 'SKILL.md' && isInPlugin) return { kind: 'skill', names: namesOf(frontmatter) };
  const [, folder, stem = ''] = /^(skills|commands|agents|hooks)\/(.+)\.(?:md|MD)$/.exec(rest) ?? [];
  // A folder of commands that has a SKILL.md is one command. Outside a plugin, its subfolders are still searched.
  const isMaterial = skillAround !== undefined && (isInPlugin || skillAround === folderOf(rest));
  if (folder === 'commands') return isMaterial ? undefined : command(stem);
  if (folder === 'agents') return agent(stem, frontmatter, isInPlugin);
  if (folder === 'hooks')
    return frontmatter.name && frontmatter.description && fileName(stem) !== 'README'
      ? { kind: 'hook', names: [] }
      : undefined;
  if (folder !== 'skills') return undefined;

  const parts = stem.split('/');
  const isEntry = parts.length > 1 && /^skills?$/i.test(parts.at(-1) ?? '');
  // `skills/SKILL.md` has no folder to be named after.
  const [name = ''] = stem === 'SKILL' ? namesOf(frontmatter, '<name>') : parts.slice(isEntry ? -2 : -1);
  const skill = { kind: 'skill', names: namesOf(frontmatter, name) } as const;
  if (rest === `skills/${name}/SKILL.md`) return skill;
  if (skillAround !== undefined || !(isEntry || (parts.length <= 2 && frontmatter.name && frontmatter.description)))
    return undefined;
  if (!isEntry && parts.length === 2 && isForSharing(parts[0] ?? '')) return undefined;
  if (parts.length === 2)
    return { ...skill, skipped: ["a skill's file must be named SKILL.md, in capitals", 'Rename it.'] };
  return {
    ...skill,
    skipped: ['a skill must be at skills/<name>/SKILL.md', `Move it to skills/${skillFolderFor(name)}/SKILL.md.`],
  };
}

function command(stem: string): Component {
  return { kind: 'command', names: [stem.replace(/\/SKILL$/, '').replaceAll('/', ':')] };
}

/** In a plugin, its subfolders are part of its name. */
function agent(stem: string, frontmatter: Frontmatter, isInPlugin: boolean): Component {
  const [name = ''] = namesOf(frontmatter, fileName(stem));
  const folders = isInPlugin ? stem.split('/').slice(0, -1) : [];
  return { kind: 'agent', names: [[...folders, name].join(':')] };
}

/** A SKILL.md in such a folder is held to the Agent Skills standard instead. */
function bareComponent(rest: string, frontmatter: Frontmatter): Component | undefined {
  if (frontmatter.name === undefined || frontmatter.description === undefined) return undefined;
  const flatSkill = /^skills\/([^/]+)\.md$/.exec(rest)?.[1];
  if (flatSkill && flatSkill !== 'SKILL') return { kind: 'skill', names: namesOf(frontmatter, flatSkill) };
  if (rest.startsWith('skills/') || fileName(rest) === 'SKILL.md') return undefined;
  return usualComponent(rest, { frontmatter }, false);
}

function pathsUnder({ plugin }: Home, key: string): string[] {
  const listed = (plugin?.manifests ?? []).flatMap((manifest) => manifest[key]);
  return listed.filter((path) => typeof path === 'string').map(plainPath);
}

function listedComponent(home: Home, { frontmatter, skillAround }: Candidate): Component | undefined {
  const { rest, plugin } = home;
  const stemIn = (path: string) =>
    path === rest
      ? fileName(rest).slice(0, -3)
      : path === '' || rest.startsWith(`${path}/`)
        ? below(rest, path).slice(0, -3)
        : undefined;
  for (const stem of pathsUnder(home, 'skills').map(stemIn)) {
    const folder = rest.split('/').at(-2);
    if (stem !== undefined && /^([^/]+\/)?SKILL$/.test(stem))
      return { kind: 'skill', names: namesOf(frontmatter, ...(folder ? [folder] : [])) };
  }
  const inAgents = pathsUnder(home, 'agents')
    .map(stemIn)
    .find((stem) => stem !== undefined);
  if (inAgents !== undefined) return agent(inAgents, frontmatter, true);
  for (const path of pathsUnder(home, 'commands')) {
    const stem = stemIn(path);
    const isMaterial = skillAround !== undefined && `${skillAround}/`.startsWith(path && `${path}/`);
    if (stem !== undefined && !isMaterial) return command(rest === `${path}/SKILL.md` ? fileName(path) : stem);
  }
  const named = (plugin?.manifests ?? []).flatMap(({ commands }) =>
    isRecord(commands) ? Object.entries(commands) : [],
  );
  const names = named
    .filter(([, entry]) => isRecord(entry) && plainPath(String(entry.source)) === rest)
    .map(([name]) => name.slice(0, 200));
  return names.length > 0 ? { kind: 'command', names: names.slice(0, 10) } : undefined;
}

/** A manifest's `commands` and `agents` stand in place of the usual folders, and its `skills` add to theirs. */
function unlessReplaced(component: Component, { plugin, rest }: Home, frontmatter: Frontmatter): Component | undefined {
  const key = `${component.kind}s`;
  const isReplaced =
    ['commands', 'agents'].includes(key) && plugin?.manifests.some((manifest) => manifest[key] !== undefined);
  const skipped: Component['skipped'] = [
    `the plugin's manifest lists its \`${key}\`, and this is not among them`,
    `Add it to \`${key}\` there.`,
  ];
  // A manifest that is refused lists nothing, and has the error.
  if (!isReplaced || plugin?.isRefused) return component;
  // With no frontmatter, it is a page for those that are listed to read.
  const isPage = isAside(rest) && Object.keys(frontmatter).length === 0;
  return isPage ? undefined : { ...component, skipped };
}

/** Among agents or commands, it lies further down, is an index, or is named in capitals, as a README is. */
export function isAside(rest: string): boolean {
  return rest.split('/').length > 2 || /\/([A-Z_-]{4,}|_?index)\.md$/.test(rest);
}
