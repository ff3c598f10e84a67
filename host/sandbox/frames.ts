const PREFIX_BYTES = 8;

/** A frame is two lengths, a JSON header and a UTF-8 payload. A payload in parts is written without being joined first. */
export function encodeFrame(header: object, payload: string | string[] = ''): Buffer {
  const parts = typeof payload === 'string' ? [payload] : payload;
  const json = JSON.stringify(header);
  const headerBytes = Buffer.byteLength(json);
  const payloadBytes = parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0);
  const frame = Buffer.allocUnsafe(PREFIX_BYTES + headerBytes + payloadBytes);
  frame.writeUInt32BE(headerBytes, 0);
  frame.writeUInt32BE(payloadBytes, 4);
  frame.write(json, PREFIX_BYTES);
  let offset = PREFIX_BYTES + headerBytes;
  for (const part of parts) offset += frame.write(part, offset);
  return frame;
}

/** Returns a function to feed chunks to. It throws on a frame that is malformed or larger than `maxBytes()`. */
export function decodeFrames(
  onFrame: (header: unknown, payload: string) => void,
  maxBytes: () => number = () => Number.POSITIVE_INFINITY,
): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let buffered = 0;
  let needed = PREFIX_BYTES;
  return (chunk) => {
    chunks.push(chunk);
    buffered += chunk.length;
    if (buffered < needed) return;
    let data = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    needed = PREFIX_BYTES;
    while (data.length >= PREFIX_BYTES) {
      const headerEnd = PREFIX_BYTES + data.readUInt32BE(0);
      const end = headerEnd + data.readUInt32BE(4);
      if (end > maxBytes()) throw new RangeError(`a message of ${end} bytes is over the limit`);
      if (end > data.length) {
        needed = end;
        break;
      }
      onFrame(JSON.parse(data.toString('utf8', PREFIX_BYTES, headerEnd)), data.toString('utf8', headerEnd, end));
      data = data.subarray(end);
    }
    chunks = data.length > 0 ? [data] : [];
    buffered = data.length;
  };
}
