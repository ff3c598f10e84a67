// Threat: on Windows a `.cmd` file runs through cmd.exe, which reads `&`, `%` and `"` in arguments as its own syntax.
// A package manager's `.cmd` only starts another file, so we start that one ourselves.
import { accessSync, constants, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { readTextFile } from '../files/confine.ts';

/** A program, and the words that go before the runner's own arguments. */
export type RunnerCommand = [program: string, ...args: string[]];

/** As npm, pnpm and Yarn write it: a path from the shim's own folder, and then all of the arguments. */
const SHIM_TARGET = /"%(?:~dp0|dp0%)\\?([^"%\r\n]+)"[ \t]+%\*/;
/** Yarn's shim starts another shim. */
const MOST_SHIMS = 3;

/** How to start what `path` names, if that is there and can be started without a shell. */
export function commandAt(path: string, platform = process.platform): RunnerCommand | undefined {
  if (platform !== 'win32') return isExecutable(path) ? [path] : undefined;
  const files = /\.(exe|com|cmd|bat)$/i.test(path) ? [path] : [`${path}.exe`, `${path}.cmd`];
  return files.map((file) => onWindows(file, MOST_SHIMS)).find(Boolean);
}

function onWindows(file: string, shimsLeft: number): RunnerCommand | undefined {
  if (!isFile(file)) return undefined;
  if (/\.(exe|com)$/i.test(file)) return [file];
  const shim = shimsLeft > 0 ? (attempt(() => readTextFile(file, 64 * 1024)) ?? '') : '';
  const named = SHIM_TARGET.exec(shim)?.[1];
  if (!named) return undefined;
  const target = resolve(dirname(file), named.replaceAll('\\', '/'));
  if (/\.(exe|com|cmd|bat)$/i.test(target)) return onWindows(target, shimsLeft - 1);
  if (!/\\node\.exe"/i.test(shim) || !isFile(target)) return undefined;
  return [[join(dirname(file), 'node.exe')].find(isFile) ?? process.execPath, target];
}

function isFile(path: string): boolean {
  return attempt(() => statSync(path).isFile()) ?? false;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
