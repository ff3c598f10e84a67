import { statSync } from 'node:fs';
import { realPathInside } from '../../files/confine.ts';

export type TypeOnDisk = (path: string) => 'file' | 'folder' | undefined;

/** A stored link does not say whether it is broken, and its issue may be switched off, so the disk is asked. */
export function typeOnDisk(root: string): TypeOnDisk {
  return (path) => {
    try {
      return statSync(realPathInside(root, path)).isDirectory() ? 'folder' : 'file';
    } catch {
      return undefined;
    }
  };
}
