import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { isBuiltin } from 'node:module';
import { SmError } from '../errors.ts';
import { OWN_DESCRIPTORS } from './kernel/descriptors.ts';
import { REQUIRE_KERNEL } from './kernel/layers.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { OWN_STATUS } from './resident.ts';

/** What all of a command's processes are held to. */
export interface Confinement {
  memory: MemoryBudget;
  requiresKernel(): boolean;
}

/** Nothing of the user's environment, and the same time zone and locale everywhere. */
const FIXED_ENVIRONMENT = { TZ: 'UTC', LC_ALL: 'en_US.UTF-8' };

export const CAN_LOCK_DOWN = process.platform === 'linux' && isBuiltin('node:ffi');

/** What a process needs to lock itself down. It gives up `node:ffi` when it has. */
const TO_LOCK_DOWN = ['--allow-ffi', `--allow-fs-read=${OWN_STATUS}`, `--allow-fs-read=${OWN_DESCRIPTORS}`];

const living = new Set<ChildProcessWithoutNullStreams>();
process.on('exit', () => {
  for (const child of living) child.kill('SIGKILL');
});

/** Node's flags for a process with every permission off except those in `allowed`. */
export function confinedFlags(allowed: string[]): string[] {
  return ['--permission', '--no-warnings', '--v8-pool-size=0', ...(CAN_LOCK_DOWN ? TO_LOCK_DOWN : []), ...allowed];
}

/** The script's own options. */
export function kernelOptions({ requiresKernel }: Confinement): string[] {
  return requiresKernel() ? [REQUIRE_KERNEL] : [];
}

/** `words` are the flags, the script and its arguments. */
export function spawnConfined(words: string[]): ChildProcessWithoutNullStreams {
  const child = spawn(process.execPath, words, { env: FIXED_ENVIRONMENT, windowsHide: true });
  living.add(child);
  child.on('close', () => living.delete(child));
  // A write to a process that has just died; its `close` event reports the cause.
  child.stdin.on('error', () => {});
  return child;
}

/** Keeps the start of what a process complains of. */
export function collectStderr(child: ChildProcessWithoutNullStreams): () => string {
  let stderr = '';
  child.stderr.on('data', (chunk: Buffer) => {
    if (stderr.length < 4000) stderr += chunk.toString();
  });
  return () => stderr;
}

/** `missing` is what a process said before it ended with `UNCONFINED_EXIT`. */
export function kernelRequired(missing: string): SmError {
  const message = `\`sandbox.requireKernel\` is on, and this machine lacks ${missing.trim()}`;
  return new SmError('sandbox-unavailable', message, {
    fix: 'Use a Linux that has it, or run plugins without it after `sm config reset -g sandbox.requireKernel`.',
  });
}
