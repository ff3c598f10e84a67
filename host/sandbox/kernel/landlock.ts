// Landlock binds a thread, and what it starts later, to a list of files.
import { attempt } from '../../../sdk/internal/values.ts';
import { type Kernel, struct } from './kernel.ts';

export const ACCESS = { execute: 1, write: 2, read: 4, truncate: 1 << 14 } as const;

const ASK_VERSION = 1;
const RULE_FOR_PATH = 1;
const AT_FDCWD = -100;
const O_PATH = 0o10000000;

/** Throws where the kernel has no Landlock. */
export function landlockVersion(kernel: Kernel): number {
  return kernel.call('landlock_create_ruleset', 0, 0, ASK_VERSION);
}

/** The descriptor stays open across an exec, unlike those that Node opens. */
export function openForNextProgram(kernel: Kernel, path: string): number {
  return open(kernel, path, 0);
}

function open(kernel: Kernel, path: string, flags: number): number {
  return kernel.call('openat', AT_FDCWD, Buffer.from(`${path}\0`), flags);
}

/** Leaves this thread nothing of the file system but those of these files that exist, each with its `ACCESS`. */
export function restrictFiles(kernel: Kernel, files: Map<string, number>): void {
  // The first version knows 13 rights, and the next two add one each.
  const everyRight = 2 ** (12 + Math.min(landlockVersion(kernel), 3)) - 1;
  const ruleset = kernel.call('landlock_create_ruleset', struct(everyRight), 8, 0);
  for (const [path, access] of files) {
    const file = attempt(() => open(kernel, path, O_PATH));
    if (file === undefined) continue;
    kernel.call('landlock_add_rule', ruleset, RULE_FOR_PATH, struct(access & everyRight, file), 0);
    kernel.call('close', file);
  }
  kernel.call('landlock_restrict_self', ruleset, 0);
  kernel.call('close', ruleset);
}
