import { type Diagnostic, type Plugin, problem } from '../runtime/plugin.ts';
import type { FoundPlugin } from './discover.ts';
import { earlierFileHashes } from './earlier-hashes.ts';
import type { LockEntry } from './lock-file.ts';
import { hashPluginFiles, isLitter } from './plugin-files.ts';

/** The paths at which a folder is not what its lock entry says. */
export function changedFiles(dir: string, { files }: LockEntry): string[] {
  const [locked, found] = [new Map(Object.entries(files)), new Map(Object.entries(hashPluginFiles(dir, true)))];
  const isAsLocked = (path: string) => {
    const [expected, hash] = [locked.get(path), found.get(path)];
    if (hash === undefined) return isLitter(path);
    if (expected === undefined) return false;
    return hash === expected || Object.values(earlierFileHashes(dir, path, hash)).includes(expected);
  };
  return [...new Set([...locked.keys(), ...found.keys()])].filter((path) => !isAsLocked(path)).sort();
}

export function lockDrift({ dir }: Plugin, locked: LockEntry, scope: FoundPlugin['lockScope']): Diagnostic | undefined {
  const changed = changedFiles(dir, locked);
  if (changed.length === 0) return undefined;
  const names = changed.slice(0, 20).join(', ') + (changed.length > 20 ? ` and ${changed.length - 20} more` : '');
  const fix = `Run \`sm plugins install${scope === 'global' ? ' -g' : ''}\` to restore them.`;
  return problem('lock-drift', `its files differ from the lock file: ${names}`, fix);
}
