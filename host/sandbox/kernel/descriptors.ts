import { readdirSync } from 'node:fs';
import { attempt } from '../../../sdk/internal/values.ts';
import type { Kernel } from './kernel.ts';

export const OWN_DESCRIPTORS = '/proc/self/fd';

const F_GETFD = 1;
const CLOSE_ON_EXEC = 1;

/** A shell may leave files open for all that it starts, as `flock` does. Node's own all close on exec. */
export function closeInherited(kernel: Kernel): void {
  const open = attempt(() => readdirSync(OWN_DESCRIPTORS).map(Number)) ?? [];
  for (const descriptor of open.filter((number) => number > 2)) {
    const flags = attempt(() => kernel.call('fcntl', descriptor, F_GETFD)) ?? CLOSE_ON_EXEC;
    if (!(flags & CLOSE_ON_EXEC)) kernel.call('close', descriptor);
  }
}
