import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { once } from '../sdk/internal/values.ts';

/** This file and the chunk that it is bundled into are both one folder below the package. */
export const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url));

export function distPath(...segments: string[]): string {
  return join(PACKAGE_ROOT, 'dist', ...segments);
}

/** `buildId` changes with any of our code, so no cache outlives the build that wrote it. */
export const buildInfo = once((): { name: string; version: string; buildId: string } =>
  JSON.parse(readFileSync(distPath('build.json'), 'utf8')),
);
