// The map: groups packed as circles, with their nodes inside. The same graph always gives the same map.
import { packEnclose, packSiblings } from 'd3-hierarchy';
import type { Link, Node } from '../../../spec/index.ts';
import { arrange, type Point, radiusFor, SPACING } from './arrange.ts';
import { clusterByLinks } from './clusters.ts';
import { type Group, groupByFolder } from './groups.ts';

export interface Circle extends Point {
  r: number;
}

export interface Dot extends Circle {
  node: Node;
}

export interface Region extends Circle {
  label: string;
  hasNodes: boolean;
}

export interface Edge {
  from: Dot;
  to: Dot;
  leavesGroup: boolean;
}

export interface GraphMap {
  dots: Map<string, Dot>;
  /** Outer ones first, then the larger. */
  regions: Region[];
  edges: Edge[];
}

type Packed = Circle & { group: Group; inside: Packed[] };

/** A large graph settles less, so that it does not hold up the page. */
const ticksFor = (nodeCount: number) => (nodeCount <= 1_000 ? 150 : 25);
const ARRANGEMENTS_KEPT = 2_000;
const GAP = SPACING / 4;

/** Kept between maps, so that saving a file works on its group only. */
const arranged = new Map<string, Point[]>();

export function layOut(nodes: Node[], links: Link[]): GraphMap {
  const byPath = new Map(nodes.map((node) => [node.path, node]));
  const targetsOf = new Map(nodes.map(({ path }) => [path, new Set<string>()]));
  for (const { source, target } of links)
    if (source !== target && byPath.has(target)) targetsOf.get(source)?.add(target);
  const ticks = ticksFor(nodes.length);
  if (arranged.size > ARRANGEMENTS_KEPT) arranged.clear();

  const dots = new Map<string, Dot>();
  const regions: Region[] = [];
  const groupOf = new Map<string, Group>();
  const placeNodes = (group: Group, centre: Point) => {
    const indexOf = new Map(group.paths.map((path, index) => [path, index]));
    const inner = group.paths.flatMap((path, from) =>
      [...(targetsOf.get(path) ?? [])].flatMap((target): [number, number][] => {
        const to = indexOf.get(target);
        return to === undefined ? [] : [[from, to]];
      }),
    );
    const shape = `${group.paths.length} ${ticks} ${inner}`;
    const points = arranged.get(shape) ?? arrange(group.paths.length, inner, ticks);
    arranged.set(shape, points);
    for (const [index, path] of group.paths.entries()) {
      const [node, { x, y }] = [byPath.get(path) as Node, points[index] as Point];
      dots.set(path, { node, x: centre.x + x, y: centre.y + y, r: Math.min(11, 6 + Math.sqrt(node.linksInCount)) });
      groupOf.set(path, group);
    }
  };
  const place = ({ group, inside, r }: Packed, centre: Point, parent: Group | undefined) => {
    const hasNodes = inside.length === 0;
    if (parent || hasNodes) regions.push({ ...centre, r: r - GAP, hasNodes, label: labelOf(group, parent) });
    if (hasNodes) placeNodes(group, centre);
    for (const child of inside) place(child, { x: centre.x + child.x, y: centre.y + child.y }, group);
  };
  if (nodes.length > 0)
    place(pack(clusterByLinks(groupByFolder([...byPath.keys()]), targetsOf)), { x: 0, y: 0 }, undefined);

  const edges = [...targetsOf].flatMap(([source, targets]) =>
    [...targets].map((target) => ({
      from: dots.get(source) as Dot,
      to: dots.get(target) as Dot,
      leavesGroup: groupOf.get(source) !== groupOf.get(target),
    })),
  );
  return { dots, regions: regions.sort((a, b) => b.r - a.r), edges };
}

function pack(group: Group): Packed {
  if (group.children.length === 0) return { group, inside: [], x: 0, y: 0, r: radiusFor(group.paths.length) + GAP };
  const inside = packSiblings(group.children.map(pack).sort((a, b) => b.r - a.r));
  return { group, inside, x: 0, y: 0, r: packEnclose(inside).r + 2 * GAP };
}

/** A circle inside another says only the rest of its path. */
function labelOf({ folder, hub }: Group, parent: Group | undefined): string {
  if (hub) return `around ${hub.slice(folder ? folder.length + 1 : 0).replace(/\.md$/, '')}`;
  if (folder === '') return 'project root';
  return parent?.folder && parent.folder !== folder ? folder.slice(parent.folder.length + 1) : folder;
}
