// One frame of the map, in screen coordinates. What is out of sight costs next to nothing.
import type { ZoomTransform } from 'd3-zoom';
import type { Node, Severity } from '../../../spec/index.ts';
import { SPACING } from './arrange.ts';
import { Labels, shorten } from './labels.ts';
import type { Circle, Dot, Edge, GraphMap } from './layout.ts';
import type { Palette } from './palette.ts';

export interface Scene {
  map: GraphMap;
  palette: Palette;
  selected: Dot | undefined;
  /** The paths that pass the filters, if any is set. The rest fade. */
  matching: Set<string> | undefined;
  colors: Map<string, string>;
  severities: Map<string, Severity | undefined>;
  nameOf(node: Node): string;
}

export interface Viewport {
  width: number;
  height: number;
  transform: ZoomTransform;
  hovered: Dot | undefined;
  isMoving: boolean;
}

const FADED = 0.16;
/** From this many pixels between neighbours, every node gets its name and every link its arrow. */
const CLOSE_UP = 38;
/** So few matches are named, and drawn large enough to spot, from any distance. */
const FEW_ENOUGH_TO_NAME = 40;
const SMALLEST_MATCH = 3.5;
/** With more nodes in sight, links wait until the camera rests: they cost most of a frame. */
const FEW_ENOUGH_TO_MOVE_LINKED = 1_000;
/** Below this radius a square looks the same, and is much cheaper. */
const SMALLEST_ROUND = 1.7;
const MOST_LINKS_FROM_AFAR = 2_000;
const SMALLEST_NAMED_REGION = 30;

/** Dots grow more slowly than the gaps between them, which leaves room for names. */
export function dotRadius({ r }: Dot, scale: number): number {
  return Math.max(1.2, r * (scale < 1 ? scale ** 0.8 : Math.min(1.5, scale ** 0.35)));
}

export function paint(context: CanvasRenderingContext2D, scene: Scene, viewport: Viewport): void {
  new Frame(context, scene, viewport).paint();
}

class Frame {
  readonly #context: CanvasRenderingContext2D;
  readonly #scene: Scene;
  readonly #viewport: Viewport;
  readonly #scale: number;
  readonly #isCloseUp: boolean;
  readonly #hasFewMatches: boolean;

  constructor(context: CanvasRenderingContext2D, scene: Scene, viewport: Viewport) {
    this.#context = context;
    this.#scene = scene;
    this.#viewport = viewport;
    this.#scale = viewport.transform.k;
    this.#isCloseUp = this.#scale * SPACING >= CLOSE_UP;
    this.#hasFewMatches = scene.matching !== undefined && scene.matching.size <= FEW_ENOUGH_TO_NAME;
  }

  paint(): void {
    const { map, palette, selected } = this.#scene;
    const { width, height, hovered, isMoving } = this.#viewport;
    const active = [hovered, selected].filter((dot) => dot !== undefined);
    const activeEdges = map.edges.filter(({ from, to }) => active.includes(from) || active.includes(to));
    const prominent = new Set([...active, ...activeEdges.flatMap(({ from, to }) => [from, to])]);
    const dots = [...map.dots.values()].filter((dot) => this.#isInSight(dot));

    this.#context.fillStyle = palette.background;
    this.#context.fillRect(0, 0, width, height);
    this.#regions();
    if (!isMoving || dots.length <= FEW_ENOUGH_TO_MOVE_LINKED) this.#quietEdges();
    for (const edge of activeEdges) this.#edge(edge, palette.accent, 0.9, 1.5, true);
    for (const dot of active) this.#glow(dot);
    for (const dot of dots) this.#dot(dot, prominent.has(dot) || this.#matches(dot));
    this.#context.globalAlpha = 1;
    this.#labels(dots, prominent);
  }

  #regions(): void {
    const context = this.#context;
    const { map, palette } = this.#scene;
    Object.assign(context, { fillStyle: palette.region, strokeStyle: palette.outline, lineWidth: 1 });
    for (const region of map.regions.filter((circle) => this.#isInSight(circle))) {
      const [x, y] = this.#viewport.transform.apply([region.x, region.y]);
      context.beginPath();
      context.arc(x, y, region.r * this.#scale, 0, 2 * Math.PI);
      if (region.hasNodes) context.fill();
      context.stroke();
    }
  }

  /** The more links run between groups, the fainter each is, and from afar thousands are left out: they would hide the map. */
  #quietEdges(): void {
    const { map, palette } = this.#scene;
    const between = map.edges.reduce((count, { leavesGroup }) => count + Number(leavesGroup), 0);
    const faint = Math.max(0.07, Math.min(0.6, (this.#isCloseUp ? 4 : 2) / Math.sqrt(between)));
    const hidesBetween = between > MOST_LINKS_FROM_AFAR && !this.#isCloseUp;
    for (const edge of map.edges) {
      if (edge.leavesGroup && hidesBetween) continue;
      const alpha = (edge.leavesGroup ? faint : 0.6) * (this.#matches(edge.from) && this.#matches(edge.to) ? 1 : 0.3);
      // Close up, a link that only passes through is noise.
      if (this.#isInSight(edge.from) || this.#isInSight(edge.to))
        this.#edge(edge, palette.edge, alpha, 1, this.#isCloseUp);
    }
  }

  /** Bent a little, so that two nodes that link to each other show both links. */
  #edge({ from, to }: Edge, color: string, alpha: number, width: number, hasArrow: boolean): void {
    const context = this.#context;
    const [start, end] = [this.#onScreen(from), this.#onScreen(to)];
    const [dx, dy] = [end.x - start.x, end.y - start.y];
    if (Math.hypot(dx, dy) < start.r + end.r + 3) return;
    const bend = { x: start.x + dx / 2 + dy * 0.12, y: start.y + dy / 2 - dx * 0.12 };
    const angle = Math.atan2(end.y - bend.y, end.x - bend.x);
    const back = (distance: number, turn = 0, point: { x: number; y: number } = end): [number, number] => [
      point.x - distance * Math.cos(angle + turn),
      point.y - distance * Math.sin(angle + turn),
    ];
    const [x, y] = back(hasArrow ? end.r + 4 : 0);
    context.globalAlpha = alpha;
    context.strokeStyle = color;
    context.lineWidth = width;
    context.beginPath();
    context.moveTo(start.x, start.y);
    context.quadraticCurveTo(bend.x, bend.y, ...back(hasArrow ? end.r + 10 : 0));
    context.stroke();
    if (!hasArrow) return;
    context.fillStyle = color;
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(...back(7.5, 0.42, { x, y }));
    context.lineTo(...back(7.5, -0.42, { x, y }));
    context.fill();
  }

  #glow(dot: Dot): void {
    const { x, y, r } = this.#onScreen(dot);
    this.#context.globalAlpha = 0.28;
    this.#disc({ x, y, r: r + 9 }, this.#scene.palette.accent);
  }

  #dot(dot: Dot, isLit: boolean): void {
    const { colors, severities, palette } = this.#scene;
    const circle = this.#onScreen(dot);
    const { r } = circle;
    this.#context.globalAlpha = isLit ? 1 : FADED;
    this.#disc(circle, colors.get(dot.node.kind) ?? palette.muted);
    const severity = severities.get(dot.node.path);
    if (severity) this.#ring(circle, Math.min(2.5, r * 0.8), palette[severity], Math.min(2, r * 0.6));
  }

  #disc({ x, y, r }: Circle, color: string): void {
    const context = this.#context;
    context.fillStyle = color;
    if (r < SMALLEST_ROUND) {
      context.fillRect(x - r * 0.9, y - r * 0.9, r * 1.8, r * 1.8);
      return;
    }
    context.beginPath();
    context.arc(x, y, r, 0, 2 * Math.PI);
    context.fill();
  }

  #ring({ x, y, r }: Circle, gap: number, color: string, width: number): void {
    const context = this.#context;
    context.strokeStyle = color;
    context.lineWidth = width;
    context.beginPath();
    context.arc(x, y, r + gap, 0, 2 * Math.PI);
    context.stroke();
  }

  /** In order of importance, since the first to ask for a spot gets it. */
  #labels(dots: Dot[], prominent: Set<Dot>): void {
    const { map, palette, nameOf } = this.#scene;
    const { width, height, transform } = this.#viewport;
    const labels = new Labels(this.#context, width, height, palette.region);
    const strong = { color: palette.text, size: 12, weight: 600 };
    const plain = { color: palette.text, size: 12, weight: 400 };
    const quiet = { color: palette.muted, size: this.#isCloseUp ? 12 : 10.5, weight: 600 };
    const name = (dot: Dot, style: typeof plain) => {
      const { x, y, r } = this.#onScreen(dot);
      labels.write(shorten(nameOf(dot.node), style === strong ? 44 : 28), style, (length) => [
        [x, y + r + 16],
        [x, y - r - 16],
        [x + r + 9 + length / 2, y],
        [x - r - 9 - length / 2, y],
      ]);
    };

    const named = this.#isCloseUp || this.#hasFewMatches;
    const lit = named ? dots.filter((dot) => this.#matches(dot) && !prominent.has(dot)) : [];
    for (const { x, y, r } of [...lit, ...prominent].map((dot) => this.#onScreen(dot)))
      labels.reserve(x, y, r * 2, r * 2);
    for (const dot of prominent) name(dot, strong);
    if (!this.#isCloseUp) for (const dot of lit) name(dot, plain);
    for (const region of map.regions) {
      const radius = region.r * this.#scale;
      if (radius < SMALLEST_NAMED_REGION || !this.#isInSight(region)) continue;
      const [x, y] = transform.apply([region.x, region.y]);
      labels.write(shorten(region.label, Math.max(22, Math.round(radius / 3))), quiet, () => [[x, y - radius]]);
    }
    if (this.#isCloseUp) for (const dot of lit.sort((a, b) => b.r - a.r)) name(dot, plain);
  }

  #matches({ node }: Dot): boolean {
    return this.#scene.matching?.has(node.path) ?? true;
  }

  #onScreen(dot: Dot): Circle {
    const { transform } = this.#viewport;
    const least = this.#hasFewMatches && this.#matches(dot) ? SMALLEST_MATCH : 0;
    return { x: transform.applyX(dot.x), y: transform.applyY(dot.y), r: Math.max(least, dotRadius(dot, this.#scale)) };
  }

  #isInSight(circle: Circle): boolean {
    const { width, height, transform } = this.#viewport;
    const [x, y, r] = [transform.applyX(circle.x), transform.applyY(circle.y), circle.r * this.#scale + 8];
    return x > -r && y > -r && x < width + r && y < height + r;
  }
}
