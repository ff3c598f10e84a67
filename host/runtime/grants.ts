// Consent is kept in the user's folder, where no project can write, and names a plugin's exact place and content.
import { isDeepStrictEqual } from 'node:util';
import { attempt, isRecord } from '../../sdk/internal/values.ts';
import type { Security } from '../../spec/index.ts';
import { readVersionedFile, writeJsonFile } from '../files/json-file.ts';
import type { Layout } from '../files/layout.ts';
import type { Plugin } from './plugin.ts';

interface Grant {
  id: string;
  /** One, except in the middle of an update, and where version 0.1.0 hashed the same files otherwise. */
  hashes: string[];
  security: Security;
  grantedAt: string;
}

/** By the real path of the plugin's folder. */
export type Grants = Map<string, Grant>;

const GRANTS_FILE = 'grants.json';
const GRANTS_VERSION = 1;

export function readGrants(layout: Layout): Grants {
  const path = layout.userPath(GRANTS_FILE);
  const grants = readVersionedFile(path, layout.display(path), GRANTS_VERSION)?.grants;
  return new Map(Object.entries(isRecord(grants) ? (grants as Record<string, Grant>) : {}));
}

/** `isAmong` tells whether the plugin's files have one of the hashes. A grant is `assumed` only for its own author's trial. */
export async function grantFor(
  { dir, hash }: Plugin,
  grants: Grants | 'assumed',
  layout: Layout,
  isAmong: (hashes: string[]) => Promise<boolean>,
): Promise<Plugin['grant']> {
  const hashes = grants === 'assumed' ? [hash] : grants.get(dir)?.hashes;
  if (!hashes) return 'missing';
  if (!(await isAmong(hashes))) return 'outdated';
  if (!hashes.includes(hash)) attempt(() => renewGrant(layout, dir, hashes, hash));
  return 'granted';
}

export function saveGrant(layout: Layout, dir: string, grant: Omit<Grant, 'grantedAt'>): void {
  writeGrants(layout, readGrants(layout).set(dir, { ...grant, grantedAt: new Date().toISOString() }));
}

/** Notes today's hash beside the earlier one that the grant was found under, which a checkout could make unrecognisable. */
function renewGrant(layout: Layout, dir: string, earlier: string[], hash: string): void {
  const grants = readGrants(layout);
  const grant = grants.get(dir);
  if (grant && isDeepStrictEqual(grant.hashes, earlier))
    writeGrants(layout, grants.set(dir, { ...grant, hashes: [hash, ...earlier] }));
}

/** False when there was none. */
export function revokeGrant(layout: Layout, dir: string): boolean {
  const grants = readGrants(layout);
  if (!grants.delete(dir)) return false;
  writeGrants(layout, grants);
  return true;
}

function writeGrants(layout: Layout, grants: Grants): void {
  writeJsonFile(
    layout.userPath(GRANTS_FILE),
    { schemaVersion: GRANTS_VERSION, grants: Object.fromEntries(grants) },
    0o600,
  );
}
