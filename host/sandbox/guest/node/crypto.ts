// `node:crypto`: hashes only. Nothing here is random, since a rule must give the same result every time.
import { Buffer } from 'node:buffer';
import { hmac } from '@noble/hashes/hmac.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { refusing } from './refusal.ts';

type Data = string | Uint8Array;

const HASHES = { md5, sha1, sha224, sha256, sha384, sha512 };

function algorithmNamed(name: string) {
  const key = name.toLowerCase().replace('-', '');
  if (Object.hasOwn(HASHES, key)) return HASHES[key as keyof typeof HASHES];
  throw new Error(`The sandbox has no hash \`${name}\`. It has ${Object.keys(HASHES).join(', ')}.`);
}

const toBytes = (data: Data, encoding?: BufferEncoding) =>
  typeof data === 'string' ? Buffer.from(data, encoding) : data;

function asNodeHash(state: { update(bytes: Uint8Array): unknown; digest(): Uint8Array }) {
  const hash = {
    update(data: Data, encoding?: BufferEncoding) {
      state.update(toBytes(data, encoding));
      return hash;
    },
    digest(encoding?: BufferEncoding | 'buffer'): string | Buffer {
      const bytes = Buffer.from(state.digest());
      if (encoding === 'base64url')
        return bytes.toString('base64').replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
      return encoding && encoding !== 'buffer' ? bytes.toString(encoding) : bytes;
    },
  };
  return hash;
}

const createHash = (name: string) => asNodeHash(algorithmNamed(name).create());

export default {
  ...refusing('crypto'),
  createHash,
  createHmac: (name: string, key: Data) => asNodeHash(hmac.create(algorithmNamed(name), toBytes(key))),
  hash: (name: string, data: Data, encoding: BufferEncoding = 'hex') => createHash(name).update(data).digest(encoding),
  getHashes: () => Object.keys(HASHES),
};
