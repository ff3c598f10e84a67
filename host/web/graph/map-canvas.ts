// The canvas of the map: its camera, the pointer and the keys.
import { pointer, type Selection, select } from 'd3-selection';
import 'd3-transition';
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from 'd3-zoom';
import type { Circle, Dot } from './layout.ts';
import { dotRadius, paint, type Scene, type Viewport } from './paint.ts';

export interface MapActions {
  select(path: string | undefined): void;
  focus(path: string): void;
}

const MARGIN = 36;
const CLOSEST_FIT = 4;
const READABLE_SCALE = 2.2;
const POINTER_SLACK = 6;
const PAN_STEP = 80;
const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export class MapCanvas {
  readonly #canvas: HTMLCanvasElement;
  readonly #selection: Selection<HTMLCanvasElement, unknown, null, undefined>;
  readonly #zoom = zoom<HTMLCanvasElement, unknown>().scaleExtent([0.02, 8]).clickDistance(4);
  readonly #resizing = new ResizeObserver(() => this.#resize());
  readonly #viewport: Viewport = { width: 0, height: 0, transform: zoomIdentity, hovered: undefined, isMoving: false };
  #scene: Scene | undefined;
  #frame = 0;
  /** What the camera was last asked to show. Until the user moves it, it keeps to that as the map or the window changes. */
  #subject: (() => ZoomTransform | undefined) | undefined;

  constructor(canvas: HTMLCanvasElement, actions: MapActions) {
    this.#canvas = canvas;
    this.#selection = select(canvas).call(this.#zoom).on('dblclick.zoom', null);
    this.#zoom.on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      if (sourceEvent) this.#subject = undefined;
      Object.assign(this.#viewport, { transform, isMoving: true });
      this.#hover(undefined);
      this.#repaint();
    });
    this.#zoom.on('end', () => {
      this.#viewport.isMoving = false;
      this.#repaint();
    });
    canvas.onpointermove = (event) => this.#hover(this.#dotAt(event));
    canvas.onpointerleave = () => this.#hover(undefined);
    canvas.onkeydown = (event) => this.#press(event);
    let clicked: Dot | undefined;
    canvas.onclick = (event) => {
      // The first click of two may move the map from under the second.
      if (event.detail > 1) return;
      clicked = this.#dotAt(event);
      const region = clicked ? undefined : this.#regionAt(event);
      if (region && this.#viewport.transform.k < 1) this.#follow(() => this.#framing([region]));
      else actions.select(clicked?.node.path);
    };
    canvas.ondblclick = () => clicked && actions.focus(clicked.node.path);
    this.#resize();
    this.#resizing.observe(canvas);
  }

  show(scene: Scene): void {
    const hasNewMap = scene.map !== this.#scene?.map;
    this.#scene = scene;
    if (hasNewMap) {
      this.#hover(undefined);
      this.#moveTo(this.#subject?.(), true);
    }
    this.#repaint();
  }

  fit(): void {
    this.#follow(() => this.#framing(this.#scene?.map.regions ?? []));
  }

  /** Goes to the selected node, unless it can be read where it is. */
  reveal(): void {
    const { transform, width, height } = this.#viewport;
    const dot = this.#scene?.selected;
    if (!dot) return;
    const [x, y] = transform.apply([dot.x, dot.y]);
    if (transform.k >= 1 && x > MARGIN && y > MARGIN && x < width - MARGIN && y < height - MARGIN) return;
    const scale = Math.max(transform.k, READABLE_SCALE);
    this.#follow(() => this.#scene?.selected && this.#centredOn(this.#scene.selected, scale));
  }

  zoomBy(factor: number): void {
    const { transform, width, height } = this.#viewport;
    const [x, y] = transform.invert([width / 2, height / 2]);
    const [least, most] = this.#zoom.scaleExtent();
    this.#subject = undefined;
    this.#moveTo(this.#centredOn({ x, y }, Math.max(least, Math.min(most, transform.k * factor))), true);
  }

  close(): void {
    this.#resizing.disconnect();
    this.#selection.interrupt();
    cancelAnimationFrame(this.#frame);
  }

  #follow(subject: () => ZoomTransform | undefined): void {
    this.#subject = subject;
    this.#moveTo(subject(), this.#viewport.transform !== zoomIdentity);
  }

  #moveTo(transform: ZoomTransform | undefined, glide: boolean): void {
    if (!transform) return;
    if (glide && !matchMedia('(prefers-reduced-motion)').matches)
      this.#selection.transition().duration(350).call(this.#zoom.transform, transform);
    else this.#selection.call(this.#zoom.transform, transform);
  }

  #framing(circles: Circle[]): ZoomTransform | undefined {
    if (circles.length === 0) return undefined;
    const extent = (axis: 'x' | 'y') => {
      const low = circles.reduce((least, circle) => Math.min(least, circle[axis] - circle.r), Infinity);
      const high = circles.reduce((most, circle) => Math.max(most, circle[axis] + circle.r), -Infinity);
      return { middle: (low + high) / 2, length: high - low };
    };
    const [across, down] = [extent('x'), extent('y')];
    const room = (length: number) => Math.max(MARGIN, length - 2 * MARGIN);
    const scale = Math.min(
      CLOSEST_FIT,
      room(this.#viewport.width) / across.length,
      room(this.#viewport.height) / down.length,
    );
    return this.#centredOn({ x: across.middle, y: down.middle }, scale);
  }

  #centredOn({ x, y }: { x: number; y: number }, scale: number): ZoomTransform {
    const { width, height } = this.#viewport;
    return zoomIdentity
      .translate(width / 2, height / 2)
      .scale(scale)
      .translate(-x, -y);
  }

  #resize(): void {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (width === this.#viewport.width && height === this.#viewport.height) return;
    Object.assign(this.#viewport, { width, height });
    this.#moveTo(this.#subject?.(), false);
    this.#paint();
  }

  #press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const direction = PAN_KEYS[event.key];
    const step = PAN_STEP / this.#viewport.transform.k;
    if (direction) {
      this.#subject = undefined;
      this.#selection.call(this.#zoom.translateBy, direction[0] * step, direction[1] * step);
    } else if (event.key === '+' || event.key === '=') this.zoomBy(1.6);
    else if (event.key === '-') this.zoomBy(1 / 1.6);
    else if (event.key === '0') this.fit();
    else return;
    event.preventDefault();
  }

  #hover(dot: Dot | undefined): void {
    if (dot === this.#viewport.hovered) return;
    this.#viewport.hovered = dot;
    this.#canvas.style.cursor = dot ? 'pointer' : '';
    this.#canvas.title = dot?.node.path ?? '';
    this.#repaint();
  }

  #dotAt(event: MouseEvent): Dot | undefined {
    const { transform } = this.#viewport;
    const [x, y] = transform.invert(pointer(event, this.#canvas));
    let nearest: Dot | undefined;
    let least = POINTER_SLACK;
    for (const dot of this.#scene?.map.dots.values() ?? []) {
      const distance = Math.hypot(dot.x - x, dot.y - y) * transform.k - dotRadius(dot, transform.k);
      if (distance < least) [nearest, least] = [dot, distance];
    }
    return nearest;
  }

  #regionAt(event: MouseEvent): Circle | undefined {
    const [x, y] = this.#viewport.transform.invert(pointer(event, this.#canvas));
    return this.#scene?.map.regions.findLast((region) => Math.hypot(region.x - x, region.y - y) < region.r);
  }

  #repaint(): void {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#paint();
    });
  }

  #paint(): void {
    const canvas = this.#canvas;
    const context = canvas.getContext('2d', { alpha: false });
    if (!context || !this.#scene) return;
    const [width, height] = [this.#viewport.width, this.#viewport.height].map((length) =>
      Math.round(length * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(context, this.#scene, this.#viewport);
  }
}
