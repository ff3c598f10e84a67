// The built-in plugins go through the same compiler and sandbox as any other, only ahead of time.
import { copyFileSync, existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { writeCompiled } from '../../host/plugins/compile/cache.ts';
import { Compiler } from '../../host/plugins/compile/compiler.ts';
import { readManifest } from '../../host/plugins/manifest.ts';
import { type Diagnostic, describeDiagnostic } from '../../host/plugins/plugin.ts';
import { SandboxProcess } from '../../host/sandbox/sandbox-process.ts';

const SOURCE = realpathSync('plugins-builtin');

/** Returns the paths of all that went in. */
export async function compileBuiltIns(): Promise<string[]> {
  const sandbox = new SandboxProcess();
  try {
    const ids = readdirSync(SOURCE).filter((id) => existsSync(join(SOURCE, id, 'plugin.json')));
    return (await Promise.all(ids.map((id) => compileBuiltIn(id, sandbox)))).flat();
  } finally {
    sandbox.close();
  }
}

async function compileBuiltIn(id: string, sandbox: SandboxProcess): Promise<string[]> {
  const dir = join(SOURCE, id);
  const failure = (problems: Diagnostic[]) =>
    new Error(problems.map((problem) => `${id}: ${describeDiagnostic(problem)}`).join('\n'));
  const { manifest, diagnostics } = readManifest(dir, id);
  if (!manifest || diagnostics.length > 0) throw failure(diagnostics);
  // Our own plugins may import from anywhere; the linter holds them to the SDK and npm libraries.
  const compiler = new Compiler(dir, manifest, undefined, '/');
  const compiled = await compiler.compile('', id, () => sandbox);
  if (Array.isArray(compiled)) throw failure(compiled);
  writeCompiled(join('dist/plugins', id), compiled);
  copyFileSync(join(dir, 'plugin.json'), join('dist/plugins', id, 'plugin.json'));
  return compiled.extensions.flatMap(({ sourceMap }): string[] => JSON.parse(sourceMap()).sources);
}
