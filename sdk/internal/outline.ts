import type { CodeSpan, Heading, MarkdownLink } from '../contexts.ts';

/** What the host's one parse of a body found. */
export interface Outline {
  /** Start and end offsets of code and comments, in order and flattened. */
  hidden: number[];
  links: MarkdownLink[];
  headings: Heading[];
  codeSpans: CodeSpan[];
}

export function emptyOutline(): Outline {
  return { hidden: [], links: [], headings: [], codeSpans: [] };
}

export function proseOf(body: string, hidden: number[]): string {
  let prose = '';
  let position = 0;
  for (let index = 0; index < hidden.length; index += 2) {
    const start = hidden[index] ?? 0;
    const end = hidden[index + 1] ?? 0;
    prose += body.slice(position, start) + blank(body.slice(start, end));
    position = end;
  }
  return prose + body.slice(position);
}

const blankLines: string[] = [];

function blank(text: string): string {
  let blanked = '';
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
    const width = end - start;
    blanked += (width < 256 && blankLines[width]) || blankLine(width);
    start = end + 1;
  }
  return blanked + ' '.repeat(text.length - start);
}

function blankLine(width: number): string {
  const line = `${' '.repeat(width)}\n`;
  if (width < 256) blankLines[width] = line;
  return line;
}
