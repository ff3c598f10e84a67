import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pacote from 'pacote';
import { checkPackageSize } from '../../plugins/plugin-files.ts';
import { stalled } from '../failures.ts';
import { unpackTarball } from '../unpack.ts';
import type { FetchRequest } from './source.ts';

/** pacote checks the bytes against the registry's hash as they arrive. */
export async function download(spec: string, request: FetchRequest, options: object = {}): Promise<Buffer> {
  const { timeout } = request.settings;
  const stall = Promise.withResolvers<never>();
  const timer = setTimeout(() => stall.reject(stalled(timeout)), timeout);
  const collect = async (stream: AsyncIterable<Buffer>) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of stream) {
      timer.refresh();
      bytes += chunk.length;
      checkPackageSize(bytes, 0);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  };
  try {
    // pacote's own timeout would cut a slow but steady download.
    const direct = {
      ...request.settings,
      ...options,
      cache: join(request.staging, 'cache'),
      preferOnline: true,
      timeout: 0,
    };
    return await Promise.race([pacote.tarball.stream(spec, collect, direct), stall.promise]);
  } finally {
    clearTimeout(timer);
  }
}

export function readTarball(path: string): Buffer {
  checkPackageSize(statSync(path).size, 0);
  return readFileSync(path);
}

export function verifyAndUnpack(
  bytes: Buffer,
  request: FetchRequest,
): { dir: string; integrity: string; unpackedBytes: number } {
  const integrity = `sha512-${createHash('sha512').update(bytes).digest('base64')}`;
  if (request.integrity && request.integrity !== integrity)
    throw Object.assign(new Error('wrong hash'), { code: 'EINTEGRITY' });
  return { ...unpackTarball(bytes, join(request.staging, 'files')), integrity };
}
