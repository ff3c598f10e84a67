const CELL = 4;
const LINE_HEIGHT = 14;
const FONT = 'Inter, system-ui, sans-serif';
const WIDTHS_KEPT = 20_000;

const widths = new Map<string, number>();

export interface LabelStyle {
  color: string;
  size: number;
  weight: number;
}

/** Writes the labels of one frame, each only where nothing is yet. */
export class Labels {
  readonly #context: CanvasRenderingContext2D;
  readonly #halo: string;
  readonly #columns: number;
  readonly #rows: number;
  readonly #taken: Uint8Array;
  #style: LabelStyle | undefined;

  constructor(context: CanvasRenderingContext2D, width: number, height: number, halo: string) {
    this.#context = context;
    this.#halo = halo;
    this.#columns = Math.ceil(width / CELL);
    this.#rows = Math.ceil(height / CELL);
    this.#taken = new Uint8Array(this.#columns * this.#rows);
    if (widths.size > WIDTHS_KEPT) widths.clear();
  }

  /** Keeps later labels off a box, given by its centre. */
  reserve(x: number, y: number, width: number, height: number): void {
    for (const [start, end] of this.#spans(x, y, width, height)) this.#taken.fill(1, start, end);
  }

  /** `spots` gives the centres to try, for a label of that width. */
  write(text: string, style: LabelStyle, spots: (width: number) => [x: number, y: number][]): void {
    const context = this.#context;
    if (style !== this.#style) context.font = `${style.weight} ${style.size}px ${FONT}`;
    this.#style = style;
    const key = `${style.weight} ${style.size} ${text}`;
    const width = widths.get(key) ?? context.measureText(text).width;
    widths.set(key, width);
    const spot = spots(width).find(([x, y]) => this.#isFree(x, y, width));
    if (!spot) return;
    this.reserve(...spot, width + CELL, LINE_HEIGHT - CELL);
    Object.assign(context, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3.5 });
    context.strokeStyle = this.#halo;
    context.strokeText(text, ...spot);
    context.fillStyle = style.color;
    context.fillText(text, ...spot);
  }

  #isFree(x: number, y: number, width: number): boolean {
    const isOnScreen = x > width / 2 && x + width / 2 < this.#columns * CELL && y > 0 && y < this.#rows * CELL;
    const spans = isOnScreen ? this.#spans(x, y, width, LINE_HEIGHT - CELL) : [];
    return isOnScreen && spans.every(([start, end]) => !this.#taken.subarray(start, end).includes(1));
  }

  #spans(x: number, y: number, width: number, height: number): [start: number, end: number][] {
    const within = (cell: number, most: number) => Math.max(0, Math.min(most, cell));
    const left = within(Math.floor((x - width / 2) / CELL), this.#columns);
    const right = within(Math.ceil((x + width / 2) / CELL), this.#columns);
    const top = within(Math.floor((y - height / 2) / CELL), this.#rows);
    const bottom = within(Math.ceil((y + height / 2) / CELL), this.#rows);
    return Array.from({ length: bottom - top }, (_, row) => {
      const start = (top + row) * this.#columns;
      return [start + left, start + right];
    });
  }
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
