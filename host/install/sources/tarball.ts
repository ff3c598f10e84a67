import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pacote from 'pacote';
import { checkPackageSize } from '../../plugins/plugin-files.ts';
import { stalled } from '../failures.ts';
import { ONE_ATTEMPT, withRetries } from '../retry.ts';
import { type Unpacked, unpackTarball } from '../unpack.ts';
import type { FetchRequest } from './source.ts';

/** pacote checks the bytes against the registry's hash as they arrive. */
export function download(spec: string, request: FetchRequest, options: object = {}): Promise<Buffer> {
  return withRetries(request, () => downloadOnce(spec, request, options));
}

async function downloadOnce(spec: string, request: FetchRequest, options: object): Promise<Buffer> {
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
    const direct = {
      ...request.settings,
      ...options,
      cache: join(request.staging, 'cache'),
      preferOnline: true,
      ...ONE_ATTEMPT,
      // So that our timer comes first. To pacote, none means 30 s.
      timeout: timeout * 2,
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

export function verifyAndUnpack(bytes: Buffer, request: FetchRequest): Unpacked & { integrity: string } {
  const integrity = `sha512-${createHash('sha512').update(bytes).digest('base64')}`;
  if (request.integrity && request.integrity !== integrity)
    throw Object.assign(new Error('wrong hash'), { code: 'EINTEGRITY' });
  return { ...unpackTarball(bytes, join(request.staging, 'files')), integrity };
}
