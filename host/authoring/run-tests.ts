import { spawn } from 'node:child_process';
import { globSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SmError } from '../errors.ts';
import { distPath } from '../package-info.ts';

const TEST_FILES = '**/*.test.{ts,mts,js,mjs,cjs}';

export function checkHasTests(dir: string): void {
  if (globSync(TEST_FILES, { cwd: dir, exclude: (path) => basename(path) === 'node_modules' }).length > 0) return;
  throw new SmError('no-tests', `${basename(dir)} has no tests.`, {
    fix: 'Add a file whose name ends in .test.ts or .test.js, written for node:test.',
  });
}

/** Runs a plugin's tests with Node's own runner, outside the sandbox. True if they pass. */
export function runTests(dir: string, { toStderr = false, color = true } = {}): Promise<boolean> {
  // Under another test run, Node would report to that one instead of to the terminal.
  const { NODE_TEST_CONTEXT: _outerRun, ...env } = process.env;
  const flags = [
    `--import=${pathToFileURL(distPath('test-hooks.js'))}`,
    '--disable-warning=MODULE_TYPELESS_PACKAGE_JSON',
    '--test-reporter=spec',
  ];
  const child = spawn(process.execPath, [...flags, '--test', TEST_FILES], {
    cwd: dir,
    env: { ...env, ...(!color && { NO_COLOR: '1' }) },
    stdio: ['ignore', toStderr ? 2 : 1, 2],
  });
  const stop = () => child.kill();
  const endings = ['exit', 'SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const ending of endings) process.on(ending, stop);
  return new Promise<boolean>((resolve, reject) => {
    child.on('error', reject).on('exit', (code) => resolve(code === 0));
  }).finally(() => {
    for (const ending of endings) process.off(ending, stop);
  });
}
