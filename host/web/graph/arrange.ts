// Where the nodes of one group sit inside its circle.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { packEnclose } from 'd3-hierarchy';

export interface Point {
  x: number;
  y: number;
}

/** Roughly the distance between neighbours. */
export const SPACING = 40;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** It depends on the count alone, so that editing a link moves no other group. */
export function radiusFor(count: number): number {
  return SPACING * (0.62 * Math.sqrt(count - 1) + 0.55);
}

/** Points around the origin: in a sunflower pattern, with linked ones drawn together. Links are pairs of indices. */
export function arrange(count: number, links: [number, number][], ticks: number): Point[] {
  const points = Array.from({ length: count }, (_, index) => {
    const distance = SPACING * 0.6 * Math.sqrt(index + 0.5);
    return { x: distance * Math.cos(index * GOLDEN_ANGLE), y: distance * Math.sin(index * GOLDEN_ANGLE) };
  });
  if (links.length > 0 && count > 3) {
    forceSimulation(points)
      .stop()
      .alphaDecay(1 - 0.01 ** (1 / ticks))
      .force('links', forceLink(links.map(([source, target]) => ({ source, target }))).distance(SPACING))
      .force('apart', forceManyBody().strength(-70).theta(1.2))
      .force('room', forceCollide(SPACING / 2))
      .force('x', forceX().strength(0.2))
      .force('y', forceY().strength(0.2))
      .tick(ticks);
  }
  const around = packEnclose(points.map(({ x, y }) => ({ x, y, r: 1 })));
  const scale = (radiusFor(count) - SPACING * 0.55) / around.r;
  return points.map(({ x, y }) => ({ x: (x - around.x) * scale, y: (y - around.y) * scale }));
}
