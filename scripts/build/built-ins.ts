// The built-in plugins go through the same compiler and sandbox as any other, only ahead of time.
import { copyFileSync, existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { writeCompiled } from '../../host/plugins/compile/cache.ts';
import { Compiler } from '../../host/plugins/compile/compiler.ts';
import { readManifest } from '../../host/plugins/manifest.ts';
import { type Diagnostic, describeDiagnostic } from '../../host/runtime/plugin.ts';
import { MemoryBudget } from '../../host/sandbox/memory-budget.ts';
import { SandboxPool } from '../../host/sandbox/pool.ts';

const SOURCE = realpathSync('plugins-builtin');

/** Returns the paths of all that went in. */
export async function compileBuiltIns(): Promise<string[]> {
  const memory = new MemoryBudget(() => Number.POSITIVE_INFINITY);
  const pool = new SandboxPool({ memory, requiresKernel: () => false });
  try {
    const ids = readdirSync(SOURCE).filter((id) => existsSync(join(SOURCE, id, 'plugin.json')));
    return (await Promise.all(ids.map((id) => compileBuiltIn(id, pool)))).flat();
  } finally {
    pool.close();
  }
}

async function compileBuiltIn(id: string, pool: SandboxPool): Promise<string[]> {
  const dir = join(SOURCE, id);
  const failure = (problems: Diagnostic[]) =>
    new Error(problems.map((problem) => `${id}: ${describeDiagnostic(problem)}`).join('\n'));
  const { manifest, diagnostics } = readManifest(dir, id);
  if (!manifest || diagnostics.length > 0) throw failure(diagnostics);
  // Our own plugins may import from anywhere; the linter holds them to the SDK and npm libraries.
  const compiler = new Compiler(dir, manifest, undefined, { boundary: '/', isCompact: true });
  const compiled = await compiler.compile('', id, (call) => pool.call('built-in', call));
  if (Array.isArray(compiled)) throw failure(compiled);
  writeCompiled(join('dist/plugins', id), compiled);
  copyFileSync(join(dir, 'plugin.json'), join('dist/plugins', id, 'plugin.json'));
  return compiled.extensions.flatMap(({ sourceMap }): string[] => JSON.parse(sourceMap()).sources);
}
