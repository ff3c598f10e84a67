import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
// What npm itself writes its shims with. It comes with @npmcli/arborist.
import cmdShim from 'cmd-shim';
import { expect, test } from 'vitest';
import { commandAt } from '../../host/jobs/runner-command.ts';
import { temporaryFolder, writeFiles } from '../support/project.ts';

test("on Windows, a package manager's .cmd leads to the program behind it, and no shell sees the arguments", async () => {
  const folder = temporaryFolder();
  const at = (path) => join(folder, path);
  const found = (name) => commandAt(at(name), 'win32');
  writeFiles(folder, {
    'node_modules/a b/cli.js': '#!/usr/bin/env node\nconsole.log(JSON.stringify(process.argv.slice(2)));',
    'node_modules/native/claude.exe': 'MZ',
    'node_modules/other/run.py': '#!/usr/bin/env python\n',
    'bin/outer.cmd': '@"%~dp0\\..\\script.cmd"   %*\r\n',
    'loop.cmd': '@"%~dp0\\loop.cmd" %*\r\n',
    'own.cmd': '@claude --model x %*\r\n',
  });
  await cmdShim(at('node_modules/a b/cli.js'), at('script'));
  await cmdShim(at('node_modules/native/claude.exe'), at('native'));
  await cmdShim(at('node_modules/other/run.py'), at('python'));

  const script = [process.execPath, at('node_modules/a b/cli.js')];
  expect(['script', 'script.cmd', 'bin/outer'].map(found)).toEqual([script, script, script]);
  expect(found('native')).toEqual([at('node_modules/native/claude.exe')]);
  expect(['python', 'loop', 'own', 'absent'].filter(found)).toEqual([]);
  const words = ['', '"&calc', '%PATH%', '^'];
  const [program, ...leading] = found('script');
  expect(JSON.parse(execFileSync(program, [...leading, ...words]))).toEqual(words);

  writeFiles(folder, { 'node.exe': 'MZ', 'native.exe': 'MZ' });
  expect(['script', 'native'].map(found)).toEqual([[at('node.exe'), script[1]], [at('native.exe')]]);
});
