import type { Position, Range, TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Edit } from '../../spec/index.ts';

/** From `start` up to `end`, in a source's `text`. */
export interface Span {
  start: number;
  end: number;
}

/** A file's text as a scan reads it, and the way between its offsets and an editor's positions. Both count UTF-16 units. */
export class Source {
  /** With LF line ends and no byte-order mark. */
  readonly text: string;
  readonly #lines: TextDocument;
  readonly #markLength: number;
  readonly #lineEnd: string;

  constructor(asInEditor: string) {
    this.#markLength = asInEditor.startsWith('\uFEFF') ? 1 : 0;
    this.#lineEnd = /\r\n?|\n/.exec(asInEditor)?.[0] ?? '\n';
    this.text = asInEditor.slice(this.#markLength).replace(/\r\n?/g, '\n');
    this.#lines = TextDocument.create('', '', 0, this.text);
  }

  offsetAt({ line, character }: Position): number {
    return this.#lines.offsetAt({ line, character: Math.max(0, character - (line === 0 ? this.#markLength : 0)) });
  }

  /** Of a place in an issue or a link, which counts from 1. */
  offsetOf({ line = 1, column = 1 }: { line?: number | undefined; column?: number | undefined }): number {
    return this.#lines.offsetAt({ line: line - 1, character: column - 1 });
  }

  /** Without its line end. */
  lineAround(offset: number): Span {
    const end = this.text.indexOf('\n', offset);
    return { start: offset && this.text.lastIndexOf('\n', offset - 1) + 1, end: end < 0 ? this.text.length : end };
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.#positionAt(start), end: this.#positionAt(end) };
  }

  editOf(edit: Edit): TextEdit {
    return { range: this.rangeOf(edit), newText: edit.text.replace(/\r\n?|\n/g, this.#lineEnd) };
  }

  #positionAt(offset: number): Position {
    const { line, character } = this.#lines.positionAt(offset);
    return { line, character: character + (line === 0 ? this.#markLength : 0) };
  }
}
