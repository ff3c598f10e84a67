// A project that has installed our tarball. Its dependencies are linked, so that no registry is needed.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { createProject, REPOSITORY } from './project.ts';

/** The Node that started npm, which may be as old as 20. Scripts run on the pinned one. */
export const USERS_NODE = process.env.npm_node_execpath ?? process.execPath;

/** Resolves to the exit code and all that was printed. */
export function run(command, args, options) {
  return promisify(execFile)(command, args, options).then(
    ({ stdout, stderr }) => ({ code: 0, stdout, output: stdout + stderr }),
    ({ code, stdout, stderr }) => ({ code, stdout, output: stdout + stderr }),
  );
}

export const tsc = (cwd, ...args) =>
  run(process.execPath, [join(REPOSITORY, 'node_modules/typescript/bin/tsc'), '--pretty', 'false', ...args], { cwd });

export async function createConsumer() {
  const project = createProject({ 'package.json': { type: 'module' } });
  const installed = join(project.root, 'node_modules/skill-map-host');
  mkdirSync(installed, { recursive: true });
  const packed = await run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', project.home], {
    cwd: REPOSITORY,
  });
  const tarball = join(project.home, packed.stdout.trim().split('\n').at(-1));
  const unpacked = await run('tar', ['xzf', tarball, '--strip-components=1', '--no-same-owner', '-C', installed]);
  if (unpacked.code !== 0) throw new Error(packed.output + unpacked.output);
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const ours = join(REPOSITORY, 'node_modules', name);
    const theirs = join(project.root, 'node_modules', name);
    mkdirSync(dirname(theirs), { recursive: true });
    if (existsSync(ours)) symlinkSync(ours, theirs);
  }
  const node = (binary, ...args) => run(binary, args, { cwd: project.root, env: project.env });
  return { ...project, node };
}
