// Which links an agent follows. The walks forwards and backwards share this, so that they agree.
import type { Link } from '../../../spec/index.ts';
import type { StoredGraph } from '../../store/stored-graph.ts';
import { fileNameOf, foldersAbove, isUnder, parentOf } from '../../text/paths.ts';

const RUNNABLE = new Set(['skill', 'agent', 'command', 'hook']);
const FOR_PEOPLE = /^(readme|changelog|contributing|licen[cs]e)\b/i;

/** Loaded on its own when it is called, and not as a part of what names it. */
export const isRunnable = (kind: string | undefined) => kind !== undefined && RUNNABLE.has(kind);

export const isCall = ({ kind }: Link) => kind === 'invokes' || kind === 'mentions';

/** `@path` puts the file's text in place, wherever the file is. */
export const isImport = ({ kind, trigger }: Link) =>
  kind === 'references' && trigger?.originalTrigger.startsWith('@') === true;

/** Such a file links to everything, and an agent that opens it does not go on from there. */
export const isForPeople = (path: string) => FOR_PEOPLE.test(fileNameOf(path));

/** The skill that a link to a folder stands for. */
export function skillIn(graph: StoredGraph, folder: string): string | undefined {
  const path = folder ? `${folder}/SKILL.md` : 'SKILL.md';
  return graph.kindOf(path) === 'skill' ? path : undefined;
}

/** The folder of the nearest skill at or above a file. */
export function skillFolderOf(graph: StoredGraph, path: string): string | undefined {
  return foldersAbove(path).find((folder) => skillIn(graph, folder));
}

/** Where some files lie: those of a skill in its folder, and the others under a shared one. */
export interface Whereabouts {
  skill?: string | undefined;
  shared?: string | undefined;
}

export function whereaboutsOf(graph: StoredGraph, path: string): Whereabouts {
  const skill = skillFolderOf(graph, path);
  return skill === undefined ? { shared: parentOf(path) } : { skill };
}

/** Whether they ship with a node: in its skill, or in the package that holds its `skills/` or `agents/`. */
export function shipWith(graph: StoredGraph, path: string, { skill, shared }: Whereabouts): boolean {
  if (skill !== undefined && skill !== skillFolderOf(graph, path)) return false;
  if (shared === undefined) return true;
  const home = parentOf(parentOf(fileNameOf(path) === 'SKILL.md' ? parentOf(path) : path));
  return isRunnable(graph.kindOf(path)) && home !== '' && isUnder(shared, home);
}
