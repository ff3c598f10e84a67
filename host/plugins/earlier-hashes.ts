// Version 0.1.0 hashed a plugin's files byte for byte, a file manager's too. Its locks and grants are still honoured.
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { sha256 } from '../text/hash.ts';
import { withCrlf, withLf } from '../text/line-ends.ts';
import { combinedHash, type FileHashes, hashLitter } from './plugin-files.ts';

/**
 * What 0.1.0 made of the file whose hash is now `hash`: as it lies on the disk, and as Windows would check it out.
 * Bytes that have changed since they were hashed vouch for nothing.
 */
export function earlierFileHashes(dir: string, path: string, hash: string): { onDisk: string; crlf: string } {
  const bytes = attempt(() => (lstatSync(join(dir, path)).isFile() ? readFileSync(join(dir, path)) : undefined));
  if (!bytes || sha256(withLf(bytes)) !== hash) return { onDisk: hash, crlf: hash };
  return { onDisk: sha256(bytes), crlf: sha256(withCrlf(bytes)) };
}

/** The hashes that a grant of 0.1.0 may name for these files. */
export function earlierContentHashes(dir: string, files: FileHashes): string[] {
  const earlier = Object.entries(files).map(([path, hash]) => [path, earlierFileHashes(dir, path, hash)] as const);
  const litter = hashLitter(dir);
  return (['onDisk', 'crlf'] as const).flatMap((form) => {
    const hashes = Object.fromEntries(earlier.map(([path, forms]) => [path, forms[form]]));
    return [combinedHash(hashes), combinedHash({ ...litter, ...hashes })];
  });
}
