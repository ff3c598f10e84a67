import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';

/** Nothing of the user's environment, and the same time zone and locale everywhere. */
const FIXED_ENVIRONMENT = { TZ: 'UTC', LC_ALL: 'en_US.UTF-8' };

const living = new Set<ChildProcessWithoutNullStreams>();
process.on('exit', () => {
  for (const child of living) child.kill('SIGKILL');
});

/** Starts a script on this Node with every permission off except those in `flags`. */
export function spawnConfined(script: string, flags: string[], args: string[] = []): ChildProcessWithoutNullStreams {
  const child = spawn(
    process.execPath,
    ['--permission', '--no-warnings', '--v8-pool-size=0', ...flags, script, ...args],
    {
      env: FIXED_ENVIRONMENT,
      windowsHide: true,
    },
  );
  living.add(child);
  child.on('close', () => living.delete(child));
  // A write to a process that has just died; its `close` event reports the cause.
  child.stdin.on('error', () => {});
  return child;
}
