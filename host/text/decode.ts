import { isUtf8 } from 'node:buffer';

/** Text as its author saw it: whatever the encoding, with no byte-order mark and with LF line ends. */
export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const decoded = encoding === 'utf-8' ? bytes.toString('utf8') : new TextDecoder(encoding).decode(bytes);
  const text = decoded.startsWith('\uFEFF') ? decoded.slice(1) : decoded;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

export function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of a first ASCII character.
  if (bytes.length % 2 === 0 && first && second === 0) return 'utf-16le';
  if (bytes.length % 2 === 0 && first === 0 && second) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
