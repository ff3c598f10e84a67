import { join } from 'node:path';
import { isReleaseAgeExcluded } from '@npmcli/arborist/lib/release-age-exclude.js';
import registryFetch from 'npm-registry-fetch';
import pacote from 'pacote';
import { isRecord } from '../../../sdk/internal/values.ts';
import { errorCode } from '../../errors.ts';
import { ONE_ATTEMPT, withRetries } from '../retry.ts';
import type { Fetched, FetchRequest, Signature } from './source.ts';
import { download, verifyAndUnpack } from './tarball.ts';

export async function fetchFromRegistry(
  name: string,
  wanted: string,
  request: FetchRequest,
): Promise<Fetched & { unpackedBytes: number }> {
  const source = wanted === '*' ? name : `${name}@${wanted}`;
  const registry = new URL(registryFetch.pickRegistry(name, request.settings));
  const asked = request.registry.keys.get(registry.href) ?? withRetries(request, () => signingKeys(name, request));
  request.registry.keys.set(registry.href, asked);
  const keys = await asked;
  // As with `npm ci`, a version that the lock file vouches for may be of any age.
  const isAnyAge = Boolean(request.integrity) || isReleaseAgeExcluded(name, request.settings.minReleaseAgeExclude);
  const options = {
    ...ONE_ATTEMPT,
    before: isAnyAge ? null : request.settings.before,
    packumentCache: request.registry.packuments,
    fullMetadata: true,
    verifySignatures: keys.length > 0,
    [`//${registry.host}${registry.pathname}:_keys`]: keys,
  };
  const manifest = await withRetries(request, () =>
    pacote.manifest(source, {
      ...request.settings,
      ...options,
      cache: join(request.staging, 'cache'),
    }),
  );
  const resolved = `${name}@${manifest.version}`;
  // pacote has thrown by now if any of these is wrong.
  const { _signatures: checked } = manifest as { _signatures?: unknown[] };
  const signature: Signature = keys.length === 0 ? 'no-keys' : checked?.length ? 'verified' : 'unsigned';
  const bytes = await download(resolved, request, options);
  return { type: 'npm', source, resolved, signature, npmName: name, ...verifyAndUnpack(bytes, request) };
}

/** Empty for a registry that publishes none. An outage is not taken to mean that. */
async function signingKeys(name: string, { settings }: FetchRequest): Promise<object[]> {
  let body: unknown;
  try {
    body = await registryFetch.json('/-/npm/v1/keys', { ...settings, ...ONE_ATTEMPT, spec: name });
  } catch (error) {
    if (/^E4\d\d$|^E501$|^FETCH_ERROR$/.test(errorCode(error) ?? '') && !/timeout/i.test(String(error))) return [];
    throw error;
  }
  const keys = isRecord(body) && Array.isArray(body.keys) ? body.keys.filter(isRecord) : [];
  return keys.map((key) => ({ ...key, pemkey: `-----BEGIN PUBLIC KEY-----\n${key.key}\n-----END PUBLIC KEY-----` }));
}
