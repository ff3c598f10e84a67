// What breaks if a file is removed.
import type { Link } from '../../../spec/index.ts';
import type { StoredGraph } from '../../store/stored-graph.ts';
import { fileNameOf, foldersAbove, isUnder, parentOf } from '../../text/paths.ts';
import { isCall, isForPeople, isImport, isRunnable, shipWith, type Whereabouts, whereaboutsOf } from './loading.ts';

/** Each step back reads the whole table of links. */
const MAX_STEPS = 16;
const MAX_TRAILS_PER_STEP = 5_000;

export interface IfRemoved {
  /** The files whose links would break. */
  direct: { path: string; kind: string; lines: number[] }[];
  /** The skills, agents, commands and manifests that reach it through other files, each with the first of those. */
  indirect: { path: string; kind: string; via: string }[];
  truncated: boolean;
}

/** A way from `path` to the removed file. Only a node with which the files on it ship goes that way. */
interface Trail extends Whereabouts {
  path: string;
}

const isEntry = (kind: string | undefined) => isRunnable(kind) || kind === 'manifest';

export function ifRemoved(graph: StoredGraph, path: string): IfRemoved {
  const kindOf = (source: string) => graph.kindOf(source) ?? 'file';
  const links = linksTo(graph, [path]).filter(({ source }) => source !== path);
  const bySource = Map.groupBy(links, ({ source }) => source);
  const direct = [...bySource].map(([source, own]) => ({
    path: source,
    kind: kindOf(source),
    lines: [...new Set(own.flatMap(({ location }) => location?.line ?? []))],
  }));

  const indirect = new Map<string, IfRemoved['indirect'][number]>();
  const seen = new Set<string>();
  let truncated = false;
  const unseen = (found: Trail[]) => {
    const fresh = found.filter((trail) => {
      const key = JSON.stringify([trail.path, trail.skill, trail.shared]);
      return trail.path !== path && !seen.has(key) && seen.add(key);
    });
    truncated ||= fresh.length > MAX_TRAILS_PER_STEP;
    return fresh.slice(0, MAX_TRAILS_PER_STEP);
  };
  let trails = unseen(links.filter(({ kind }) => kind !== 'supersedes').map(({ source }) => ({ path: source })));
  for (let step = 1; step < MAX_STEPS && trails.length > 0; step++) {
    const byPath = Map.groupBy(trails, (trail) => trail.path);
    const found = linksTo(graph, [...byPath.keys()]).flatMap((link) =>
      (byPath.get(link.target) ?? []).flatMap((trail) => {
        const next = stepBack(graph, trail, link);
        if (!next) return [];
        const kind = kindOf(link.source);
        if (!isEntry(kind)) return next;
        if (link.source === path || !shipWith(graph, link.source, next)) return [];
        if (!bySource.has(link.source) && !indirect.has(link.source))
          indirect.set(link.source, { path: link.source, kind, via: link.target });
        return { path: link.source };
      }),
    );
    trails = unseen(found);
  }
  return { direct, indirect: [...indirect.values()], truncated: truncated || trails.length > 0 };
}

/** A link to a skill's folder is given as one to the skill. */
function linksTo(graph: StoredGraph, paths: string[]): Link[] {
  const skills = new Map(paths.filter((path) => fileNameOf(path) === 'SKILL.md').map((path) => [parentOf(path), path]));
  return graph
    .linksTo([...paths, ...skills.keys()])
    .map((link) => ({ ...link, target: skills.get(link.target) ?? link.target }));
}

/** The trail from the link's source, if an agent that follows the link goes on from its target. */
function stepBack(graph: StoredGraph, trail: Trail, link: Link): Trail | undefined {
  const path = link.source;
  if (link.kind === 'supersedes') return undefined;
  if (isEntry(graph.kindOf(trail.path)))
    return isCall(link) || graph.kindOf(path) === 'manifest' ? { path } : undefined;
  if (isImport(link)) return { ...trail, path };
  if (isCall(link) || isForPeople(trail.path)) return undefined;
  const { skill = trail.skill, shared: own } = whereaboutsOf(graph, trail.path);
  if (trail.skill !== undefined && trail.skill !== skill) return undefined;
  const shared =
    own === undefined ? trail.shared : foldersAbove(trail.path).find((folder) => isUnder(trail.shared ?? own, folder));
  return shared === '' ? undefined : { path, skill, shared };
}
