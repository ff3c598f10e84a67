// Threat: a repository or a plugin has a fix written somewhere else, or over what the user has typed since.
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { realPathInside, relativePath } from './confine.ts';
import { STATE_FOLDER } from './layout.ts';

/** The real path of a file of the project that may be edited. */
export function editablePath(root: string, path: string): string {
  const real = realPathInside(root, path);
  const names = relativePath(root, real).toLowerCase().split('/');
  if (names.includes('.git') || names.includes(STATE_FOLDER))
    throw new SmError('path-refused', `nothing under .git/ or ${STATE_FOLDER}/ is edited`);
  if (!statSync(real).isFile()) throw new SmError('not-a-file', 'it is not a regular file');
  return real;
}

/** A reader, or a crash, finds the old bytes or the new ones. */
export function replaceFile(root: string, path: string, before: Buffer, after: Buffer): void {
  const real = editablePath(root, path);
  const { mode, uid, gid } = statSync(real);
  const temporary = join(dirname(real), `.sm-${randomUUID()}.tmp`);
  const file = openSync(temporary, 'wx', 0o600);
  try {
    try {
      writeFileSync(file, after);
      // Only root may give a file away.
      attempt(() => fchownSync(file, uid, gid));
      fchmodSync(file, mode);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (editablePath(root, path) !== real || !readFileSync(real).equals(before))
      throw new SmError('file-changed', 'it has changed since it was read');
    renameSync(temporary, real);
  } finally {
    rmSync(temporary, { force: true });
  }
}
