import { isUtf8 } from 'node:buffer';
import { detectCodePage } from './code-page.ts';
import { withLf } from './line-ends.ts';

/** Text as its author saw it: whatever the encoding, with no byte-order mark and with LF line ends. */
export function decodeText(bytes: Buffer, onGuess?: (how: string) => void): string {
  const decoded = decodeAsWritten(bytes, onGuess);
  const text = decoded.startsWith('\uFEFF') ? decoded.slice(1) : decoded;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** With its own line ends, and the mark of UTF-8 if it has one. */
export function decodeAsWritten(bytes: Buffer, onGuess?: (how: string) => void): string {
  const encoding = encodingFor(bytes, onGuess);
  return encoding === 'utf-8' ? bytes.toString('utf8') : new TextDecoder(encoding).decode(bytes);
}

export function encodingFor(bytes: Buffer, onGuess?: (how: string) => void): string {
  const known = encodingOf(bytes);
  if (known) return known;
  const { encoding, how } = guessEncoding(withLf(bytes));
  onGuess?.(how);
  return encoding;
}

/** Undefined when the bytes do not tell. */
export function encodingOf(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of a first ASCII character.
  if (bytes.length % 2 === 0 && first && second === 0) return 'utf-16le';
  if (bytes.length % 2 === 0 && first === 0 && second) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

function guessEncoding(bytes: Buffer): { encoding: string; how: string } {
  if (isMostlyUtf8(bytes)) return { encoding: 'utf-8', how: 'has bytes that are not UTF-8, which were read as U+FFFD' };
  const { name, encoding } = detectCodePage(bytes) ?? { name: 'Windows-1252', encoding: 'windows-1252' };
  return { encoding, how: `is not UTF-8, and was read as ${name}` };
}

/** One stray byte must not garble every accent in a file that is otherwise UTF-8. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString('utf8');
  const count = (pattern: RegExp) => text.length - text.replace(pattern, '').length;
  return count(/[\u0080-\uFFFC]/g) > count(/\uFFFD/g);
}
