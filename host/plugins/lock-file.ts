import { compareText, isRecord } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { readVersionedFile, writeJsonFile } from '../files/json-file.ts';
import type { Layout } from '../files/layout.ts';
import type { FileHashes } from './plugin-files.ts';

export interface LockEntry {
  /** What `update` looks at: an npm name with its range, a URL or a path. */
  source: string;
  /** What a restore fetches: an exact version, a commit, a URL or a path. */
  resolved: string;
  version: string;
  /** Of the tarball. Folders and git checkouts have none, and are held to `contentHash`. */
  integrity: string | null;
  contentHash: string;
  files: FileHashes;
  /** For a plugin that sm made of rule packages: all that it takes to make it again. */
  rules?: {
    family: string;
    /** The build of sm whose adapter and bundler made the files. */
    builtBy: string;
    /** Those that the user named. */
    packages: (LockedPackage & { source: string })[];
    /** Every package of the tree, by its place in it. */
    dependencies: Record<string, LockedPackage>;
  };
}

export interface LockedPackage {
  resolved: string;
  integrity: string | null;
}

export type Lock = Map<string, LockEntry>;

export const LOCK_FILE = 'plugins.lock.json';
const LOCK_VERSION = 1;
const PLUGIN_ID = /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/;

export function isPluginId(text: string): boolean {
  return PLUGIN_ID.test(text);
}

function lockPath(layout: Layout, scope: Layout['scope']): string {
  return scope === 'global' ? layout.userPath(LOCK_FILE) : layout.statePath(LOCK_FILE);
}

export function readLock(layout: Layout, scope = layout.scope): Lock {
  const path = lockPath(layout, scope);
  const label = layout.display(path);
  const plugins = readVersionedFile(path, label, LOCK_VERSION)?.plugins ?? {};
  const entries = Object.entries(plugins);
  const damaged = entries.find(([id, entry]) => !isPluginId(id) || !isLockEntry(entry));
  if (damaged) {
    throw new SmError('lock-invalid', `${label}: the entry for \`${damaged[0]}\` is damaged`, {
      fix: 'Restore the file from git.',
    });
  }
  return new Map(entries as [string, LockEntry][]);
}

export function writeLock(layout: Layout, lock: Lock): void {
  const plugins = Object.fromEntries([...lock].sort(([a], [b]) => compareText(a, b)));
  writeJsonFile(lockPath(layout, layout.scope), { schemaVersion: LOCK_VERSION, plugins });
}

function isLockEntry(entry: unknown): entry is LockEntry {
  if (!isRecord(entry) || !isRecord(entry.files)) return false;
  const texts = [entry.source, entry.resolved, entry.version, entry.contentHash, entry.integrity ?? ''];
  return texts.every((text) => typeof text === 'string') && (entry.rules === undefined || isRuleSet(entry.rules));
}

function isRuleSet(rules: unknown): boolean {
  if (!isRecord(rules) || !Array.isArray(rules.packages) || !isRecord(rules.dependencies)) return false;
  const hasTexts = (value: unknown, ...keys: string[]) =>
    isRecord(value) && keys.every((key) => typeof value[key] === 'string');
  return (
    rules.packages.length > 0 &&
    rules.packages.every((one) => hasTexts(one, 'source', 'resolved')) &&
    Object.values(rules.dependencies).every((one) => hasTexts(one, 'resolved', 'integrity'))
  );
}
