// Replacing a plugin takes several renames and a new lock file, and a kill can come between any two. Writing the lock
// file is the one step that decides: the new files wait beside the old until then, and any later sm finishes the move.
import { existsSync, lstatSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { changedFiles } from './lock-drift.ts';
import type { Lock } from './lock-file.ts';

const INCOMING = '.incoming-';

export function incomingPath(root: string, id: string): string {
  return join(root, INCOMING + id);
}

export function finishSwap(root: string, id: string): void {
  const outgoing = join(root, `.outgoing-${id}`);
  if (lstatSync(join(root, id), { throwIfNoEntry: false })) {
    rmSync(outgoing, { recursive: true, force: true });
    renameSync(join(root, id), outgoing);
  }
  renameSync(incomingPath(root, id), join(root, id));
  rmSync(outgoing, { recursive: true, force: true });
}

/** The plugins whose new files the lock file names, but which are not in place yet. */
export function unfinishedSwaps(root: string, lock: () => Lock): string[] {
  const waiting = existsSync(root)
    ? readdirSync(root, { withFileTypes: true }).filter(
        (entry) => entry.isDirectory() && entry.name.startsWith(INCOMING),
      )
    : [];
  return waiting
    .map(({ name }) => name.slice(INCOMING.length))
    .filter((id) => {
      const entry = lock().get(id);
      return entry !== undefined && changedFiles(incomingPath(root, id), entry).length === 0;
    });
}
