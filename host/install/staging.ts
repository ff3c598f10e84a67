import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../errors.ts';
import type { Layout } from '../files/layout.ts';

/** A scratch folder on the same disk as the plugins, so that moving one into place is a rename. */
export async function withStaging<T>(layout: Layout, work: (staging: string) => Promise<T>): Promise<T> {
  layout.createStateFolder();
  const parent = layout.statePath('staging');
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent))
    if (!isRunning(Number.parseInt(name, 10))) rmSync(join(parent, name), { recursive: true, force: true });
  const staging = realpathSync.native(mkdtempSync(join(parent, `${process.pid}-`)));
  try {
    return await work(staging);
  } finally {
    rmSync(staging, { recursive: true, force: true, maxRetries: 3 });
    try {
      rmdirSync(parent);
    } catch {
      // Another install is using it.
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
