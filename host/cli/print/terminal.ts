// The one place that prints. Whatever text it is given stays text: escape sequences are taken out, and colour is added after.
import { stripVTControlCharacters, styleText } from 'node:util';
import type { LogLevel } from '../../reporter.ts';

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan' | 'magenta';
export type Text = string | number | { text: string; style: Style };
/** A table's cell may mix styles. */
export type Cell = Text | Text[];

export function styled(style: Style, text: string | number): Text {
  return { text: String(text), style };
}

export const SEVERITY_STYLES = { error: 'red', warn: 'yellow', info: 'cyan' } as const;

/** Control characters other than tabs and line breaks, and the marks that reorder text. */
const UNSAFE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function clean(text: string): string {
  return text.search(UNSAFE) < 0 ? text : stripVTControlCharacters(text).replace(UNSAFE, '');
}

function cleanLine(text: string): string {
  return clean(text).replace(/[\r\n\t\u2028\u2029]+/g, ' ');
}

/** In GitHub Actions, a line that starts so is a command. */
function defuse(line: string): string {
  return line.replace(/^(\s*):(?=:)/, '$1\\:').replaceAll('##[', '#\\#[');
}

const textOf = (part: Text) => cleanLine(typeof part === 'object' ? part.text : String(part));
const widthOf = (cell: Cell) => [cell].flat().reduce((sum: number, part) => sum + textOf(part).length, 0);

/** A column does not grow past this for one long cell. */
const WIDEST_COLUMN = 72;
const VERBOSITY: Record<LogLevel, number> = { error: -1, warn: 0, info: 1, debug: 2 };

export class Terminal {
  /** -1 is quiet. */
  verbosity = 0;
  useColor = true;
  #showsProgress = false;

  get isVerbose(): boolean {
    return this.verbosity > 0;
  }

  line(...parts: Text[]): void {
    this.#write(process.stdout, `${this.#render(parts, process.stdout)}\n`);
  }

  /** Numbers are aligned to the right. */
  table(
    rows: Cell[][],
    { indent = '', header, toStderr }: { indent?: string; header?: string[]; toStderr?: boolean } = {},
  ): void {
    const stream = toStderr ? process.stderr : process.stdout;
    const all = header ? [header.map((title) => styled('dim', title)), ...rows] : rows;
    const widths: number[] = [];
    for (const row of all)
      for (const [column, cell] of row.entries())
        widths[column] = Math.min(WIDEST_COLUMN, Math.max(widths[column] ?? 0, widthOf(cell)));
    const lines = all.map((row) => {
      const parts = row.flatMap((cell, column) => {
        const padding = ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
        return typeof rows[0]?.[column] === 'number' ? [padding, cell, '  '].flat() : [cell, padding, '  '].flat();
      });
      return `${this.#render([indent, ...parts], stream).trimEnd()}\n`;
    });
    this.#write(stream, lines.join(''));
  }

  /** Several lines, such as a formatter's output. */
  text(text: string): void {
    if (text) this.#write(process.stdout, clean(text.endsWith('\n') ? text : `${text}\n`));
  }

  /** A patch, which a changed line would spoil. So commands are defused only where they would be obeyed. */
  verbatim(text: string): void {
    this.text(process.env.GITHUB_ACTIONS ? text.split('\n').map(defuse).join('\n') : text);
  }

  json(value: unknown, { oneLine = !process.stdout.isTTY } = {}): void {
    const json = JSON.stringify(value, null, oneLine ? undefined : 2);
    const escaped = json.replace(
      /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    this.#write(process.stdout, `${escaped}\n`);
  }

  /** A line on stderr that `--quiet` hides. */
  status(...parts: Text[]): void {
    if (this.verbosity >= 0) this.tell(...parts);
  }

  /** A line on stderr that is always shown. */
  tell(...parts: Text[]): void {
    this.#write(process.stderr, `${this.#render(parts, process.stderr)}\n`);
  }

  report = (level: LogLevel, message: string): void => {
    if (this.verbosity < VERBOSITY[level]) return;
    const style = level === 'error' ? 'red' : level === 'warn' ? 'yellow' : 'dim';
    for (const line of message.split('\n')) this.tell(styled(style, line));
  };

  progress(text: string): void {
    if (!process.stderr.isTTY || this.verbosity < 0) return;
    this.#write(process.stderr, cleanLine(text));
    this.#showsProgress = true;
  }

  async ask(question: string): Promise<boolean> {
    const { createInterface } = await import('node:readline/promises');
    const lines = createInterface({ input: process.stdin, output: process.stderr });
    const closed = new Promise<undefined>((resolve) => lines.once('close', () => resolve(undefined)));
    const asked = lines.question(`${cleanLine(question)} [y/N] `).catch(() => undefined);
    const answer = await Promise.race([asked, closed]);
    lines.close();
    // Ctrl+C and Ctrl+D leave the cursor on the question's line.
    if (answer === undefined) process.stderr.write('\n');
    return /^y(es)?$/i.test(answer?.trim() ?? '');
  }

  /** Resolves when a pipe has taken everything. */
  async flush(): Promise<void> {
    for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write('', resolve));
  }

  #render(parts: Text[], stream: NodeJS.WriteStream): string {
    const paint = (part: Text) =>
      typeof part === 'object' && this.useColor && stream.isTTY
        ? styleText(part.style, textOf(part), { validateStream: false })
        : textOf(part);
    return defuse(parts.map(paint).join(''));
  }

  #write(stream: NodeJS.WriteStream, text: string): void {
    if (this.#showsProgress) process.stderr.write('\r\x1b[K');
    this.#showsProgress = false;
    stream.write(text);
  }
}
