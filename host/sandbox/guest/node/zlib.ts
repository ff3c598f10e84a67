// `node:zlib`: unpacking a whole buffer, which is how a library reads the dictionary that it ships compressed.
import { Buffer } from 'node:buffer';
import { decompressSync, gunzipSync, inflateSync, unzlibSync } from 'fflate/browser';
import { refusing } from './refusal.ts';

type Data = string | ArrayBuffer | ArrayBufferView;

const UNPACKERS = { gunzip: gunzipSync, inflate: unzlibSync, inflateRaw: inflateSync, unzip: decompressSync };

function toBuffer(data: Data): Buffer {
  if (typeof data === 'string') return Buffer.from(data);
  return ArrayBuffer.isView(data) ? Buffer.from(data.buffer, data.byteOffset, data.byteLength) : Buffer.from(data);
}

const zlib = refusing('zlib');
for (const [name, unpack] of Object.entries(UNPACKERS)) {
  const now = (data: Data) => toBuffer(unpack(toBuffer(data)));
  const withCallback = (data: Data, ...rest: unknown[]) => {
    const callback = rest.pop() as (error: unknown, value?: Buffer) => void;
    Promise.resolve(data)
      .then(now)
      .then((value) => callback(null, value), callback);
  };
  Object.assign(zlib, { [name]: withCallback, [`${name}Sync`]: now });
}

export default zlib;
