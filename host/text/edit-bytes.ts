// Edits count in decoded text, with LF line ends and no byte-order mark. A file keeps every byte that they do not replace.
import type { Edit } from '../../spec/index.ts';
import { decodeText, encodingFor } from './decode.ts';

/** `edits` are in order, and do not overlap. */
export function editText(text: string, edits: Edit[]): string {
  const parts = edits.map(({ start, text: put }, index) => text.slice(edits[index - 1]?.end ?? 0, start) + put);
  return parts.join('') + text.slice(edits.at(-1)?.end ?? 0);
}

/** Undefined when the file's encoding cannot hold the result. */
export function editBytes(bytes: Buffer, edits: Edit[]): Buffer | undefined {
  const encoding = encodingFor(bytes);
  const text = decodeText(bytes);
  const { raw, byteAt } = decodeWithOffsets(bytes, encoding);
  const rawAt = rawOffsets(raw);
  const parts: Uint8Array[] = [];
  let kept = 0;
  for (const edit of edits.map((whole) => narrowed(whole, text))) {
    const [from, to] = [rawAt(edit.start), rawAt(edit.end)];
    const [start, end] = [byteAt(from), byteAt(to)];
    const put = encode(
      edit.text.replaceAll('\n', () => lineEndNear(raw, from)),
      encoding,
    );
    if (start === undefined || end === undefined || !put) return undefined;
    parts.push(bytes.subarray(kept, start), put);
    kept = end;
  }
  const edited = Buffer.concat([...parts, bytes.subarray(kept)]);
  // A guessed encoding might be guessed otherwise now.
  return decodeText(edited) === editText(text, edits) ? edited : undefined;
}

/** Without the characters at either end that it would put back as they are. */
function narrowed({ start, end, text: put }: Edit, text: string): Edit {
  const [before, after] = [[...text.slice(start, end)], [...put]];
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return {
    start: start + before.slice(0, head).join('').length,
    end: end - before.slice(before.length - tail).join('').length,
    text: after.slice(head, after.length - tail).join(''),
  };
}

/** The text with its mark and line ends, and where in the bytes each of its characters starts. */
function decodeWithOffsets(bytes: Buffer, encoding: string) {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  const starts: number[] = [0];
  let raw = '';
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    const isPlain = encoding === 'utf-8' && byte < 0x80 && starts[raw.length] === at;
    const chars = isPlain ? String.fromCharCode(byte) : decoder.decode(bytes.subarray(at, at + 1), { stream: true });
    raw += chars;
    if (chars) starts[raw.length] = at + 1;
    // A damaged sequence comes out only with the byte that starts the next character.
    const startsChar = encoding === 'utf-8' && (byte < 0x80 || (byte >= 0xc2 && byte <= 0xf4));
    if (startsChar && chars.startsWith('\uFFFD')) starts[raw.length - chars.length + 1] = at;
  }
  raw += decoder.decode();
  starts[raw.length] = bytes.length;
  return { raw, byteAt: (offset: number): number | undefined => starts[offset] };
}

/** Turns rising offsets in the decoded text into offsets in `raw`. */
function rawOffsets(raw: string): (offset: number) => number {
  let [seen, at] = [0, raw.startsWith('\uFEFF') ? 1 : 0];
  return (offset) => {
    for (; seen < offset; seen++) at += raw.startsWith('\r\n', at) ? 2 : 1;
    return at;
  };
}

function lineEndNear(raw: string, offset: number): string {
  const lineEnd = /\r\n?|\n/g;
  lineEnd.lastIndex = offset;
  return (lineEnd.exec(raw) ?? lineEnd.exec(raw))?.[0] ?? '\n';
}

function encode(text: string, encoding: string): Uint8Array | undefined {
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  // Node writes no legacy code page, but its decoder tells which characters take a single byte.
  const decoder = new TextDecoder(encoding);
  const chars = Array.from({ length: 256 }, (_, byte) => decoder.decode(Uint8Array.of(byte)));
  const bytes = [...text].map((char) => chars.indexOf(char));
  return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
}
