import { hash } from 'node:crypto';

export function sha256(data: string | Buffer): string {
  return hash('sha256', data);
}

/** A short key for caches, from any values that JSON can hold. */
export function cacheKey(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 24);
}
