// The only code that changes the plugins folder and the lock file.
import { cpSync, existsSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Security } from '../../spec/index.ts';
import { PLUGINS_FOLDER } from '../plugins/discover.ts';
import { changedFiles } from '../plugins/lock-drift.ts';
import { type LockEntry, readLock, writeLock } from '../plugins/lock-file.ts';
import { finishSwap, incomingPath } from '../plugins/swap.ts';
import type { Project } from '../project/project.ts';
import { readGrants, revokeGrant, saveGrant } from '../runtime/grants.ts';

export function isIntact(dir: string, entry: LockEntry | undefined): boolean {
  try {
    return entry !== undefined && changedFiles(dir, entry).length === 0;
  } catch {
    return false;
  }
}

/** `grant` is what the user has just agreed to, if anything. */
export function putInPlace(
  project: Project,
  id: string,
  staged: string,
  entry: LockEntry,
  grant?: { hash: string; security: Security },
): void {
  const { layout, storage } = project;
  mkdirSync(layout.statePath(PLUGINS_FOLDER), { recursive: true });
  const root = realpathSync.native(layout.statePath(PLUGINS_FOLDER));
  const dir = join(root, id);
  storage.exclusively(() => {
    const lock = readLock(layout);
    keepEditedFiles(project, id, dir, lock.get(id));
    rmSync(incomingPath(root, id), { recursive: true, force: true });
    renameSync(staged, incomingPath(root, id));
    // Both versions are granted for a moment, so that whichever a kill leaves in place still runs.
    if (grant)
      saveGrant(layout, dir, {
        id,
        security: grant.security,
        hashes: [grant.hash, ...(readGrants(layout).get(dir)?.hashes ?? [])],
      });
    writeLock(layout, lock.set(id, entry));
    finishSwap(root, id);
    if (grant) saveGrant(layout, dir, { id, security: grant.security, hashes: [grant.hash] });
  });
}

/** Leaves the plugin's data. False when there is neither a folder nor a lock entry. */
export function takeAway(project: Project, id: string): boolean {
  const { layout, storage } = project;
  const root = layout.statePath(PLUGINS_FOLDER);
  const dir = join(existsSync(root) ? realpathSync.native(root) : root, id);
  const isThere = lstatSync(dir, { throwIfNoEntry: false }) !== undefined;
  if (!isThere && !readLock(layout).has(id)) return false;
  storage.exclusively(() => {
    const lock = readLock(layout);
    keepEditedFiles(project, id, dir, lock.get(id));
    if (lock.delete(id)) writeLock(layout, lock);
    const outgoing = join(dirname(dir), `.outgoing-${id}`);
    rmSync(outgoing, { recursive: true, force: true });
    if (isThere) renameSync(dir, outgoing);
    rmSync(outgoing, { recursive: true, force: true });
    revokeGrant(layout, dir);
  });
  return true;
}

/** Files that cannot be fetched again may be someone's work. */
function keepEditedFiles({ layout, report }: Project, id: string, dir: string, entry: LockEntry | undefined): void {
  if (!lstatSync(dir, { throwIfNoEntry: false })?.isDirectory() || isIntact(dir, entry)) return;
  const backup = layout.statePath('backups', `plugin-${id}-${Date.now()}`);
  cpSync(dir, backup, { recursive: true, verbatimSymlinks: true });
  report('warn', `The files of ${id} were not as installed, so a copy is kept in ${layout.display(backup)}.`);
}
