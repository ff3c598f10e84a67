// git changes the line ends of whatever it takes for text, so these functions must draw that line where git does.

const [CR, LF] = [0x0d, 0x0a];
/** Backspace, tab, form feed and escape. */
const PRINTABLE_CONTROLS = new Set([0x08, 0x09, 0x0c, 0x1b]);
const PRINTABLE_FOR_EACH_CONTROL = 128;
const DOS_END_OF_FILE = 0x1a;

/** Text with LF for each CRLF. Anything else is returned as it is. */
export function withLf(bytes: Buffer): Buffer {
  return bytes.includes('\r\n') && isText(bytes) ? replaced(bytes, '\r\n', '\n') : bytes;
}

/** What Git for Windows checks out for these bytes. */
export function withCrlf(bytes: Buffer): Buffer {
  return isText(bytes) ? replaced(withLf(bytes), '\n', '\r\n') : bytes;
}

function replaced(bytes: Buffer, from: string, to: string): Buffer {
  return Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');
}

/** No NUL, no CR on its own, and next to no control characters. */
function isText(bytes: Buffer): boolean {
  // In UTF-16, the bytes of CR and LF may be halves of other characters.
  if (bytes.length >= 2 && [0xfffe, 0xfeff].includes(bytes.readUInt16BE())) return false;
  let [printable, controls] = [0, bytes.at(-1) === DOS_END_OF_FILE ? -1 : 0];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === 0 || (byte === CR && bytes[index + 1] !== LF)) return false;
    if (byte === CR || byte === LF) continue;
    if (byte === 0x7f || (byte < 0x20 && !PRINTABLE_CONTROLS.has(byte))) controls++;
    else printable++;
  }
  return controls * PRINTABLE_FOR_EACH_CONTROL <= printable;
}
