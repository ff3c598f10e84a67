import type { Group } from './groups.ts';

/** More nodes than this in one circle, with their links, are a tangle. */
const LARGEST_LEGIBLE = 150;
const SMALLEST_CLUSTER = 5;

/** Splits each huge folder, such as a flat vault of notes, by links: a node joins the best-linked node next to it. */
export function clusterByLinks(group: Group, targetsOf: Map<string, Set<string>>): Group {
  const { folder, paths } = group;
  if (paths.length <= LARGEST_LEGIBLE)
    return { ...group, children: group.children.map((child) => clusterByLinks(child, targetsOf)) };

  const neighbours = new Map(paths.map((path) => [path, new Set<string>()]));
  for (const [path, own] of neighbours)
    for (const target of targetsOf.get(path) ?? []) if (neighbours.get(target)?.add(path)) own.add(target);
  // An index that links to everything says nothing of what belongs together.
  const pull = (path: string) => {
    const count = neighbours.get(path)?.size ?? 0;
    return count < LARGEST_LEGIBLE ? count : 0;
  };
  const hubOf = (path: string) =>
    [...(neighbours.get(path) ?? [])].reduce((best, other) => (pull(other) > pull(best) ? other : best), path);

  const clusters = [...Map.groupBy(paths, hubOf)].filter(([, members]) => members.length >= SMALLEST_CLUSTER);
  if (clusters.length < 2) return group;
  const clustered = new Set(clusters.flatMap(([, members]) => members));
  const children: Group[] = clusters.map(([hub, members]) => ({ folder, hub, paths: members, children: [] }));
  const rest = paths.filter((path) => !clustered.has(path));
  if (rest.length > 0) children.push({ folder, paths: rest, children: [] });
  return { folder, paths: [], children };
}
