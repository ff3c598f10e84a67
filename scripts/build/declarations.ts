// The types of the package's entries. Only the files that they lead to are kept, and none may need another package.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';

const ENTRIES = ['host/library/index.ts', 'sdk/index.ts', 'sdk/testkit/index.ts', 'spec/public.ts'];

export function writeDeclarations(): void {
  const emitted = mkdtempSync(join(tmpdir(), 'sm-types-'));
  try {
    const project = join(emitted, 'tsconfig.json');
    const emit = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
    const places = { rootDir: resolve('.'), outDir: emitted, typeRoots: [resolve('node_modules/@types')] };
    const files = ENTRIES.map((entry) => resolve(entry));
    writeFileSync(
      project,
      JSON.stringify({
        extends: resolve('tsconfig.json'),
        compilerOptions: { ...emit, ...places },
        files,
        include: [],
      }),
    );
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], { stdio: ['ignore', 2, 2] });
    const wanted = new Set(ENTRIES.map(declarationOf));
    for (const file of wanted) {
      // The generated validators come with their declarations already written.
      const source = existsSync(join(emitted, file)) ? join(emitted, file) : file;
      cpSync(source, join('dist/types', file));
      for (const [, specifier = ''] of readFileSync(source, 'utf8').matchAll(
        /(?:\bfrom |\bimport\()['"]([^'"]+)['"]/g,
      )) {
        if (!specifier.startsWith('.')) throw new Error(`${file} would need ${specifier}, which users do not have.`);
        wanted.add(declarationOf(posix.join(posix.dirname(file), specifier)));
      }
    }
  } finally {
    rmSync(emitted, { recursive: true, force: true });
  }
}

function declarationOf(path: string): string {
  return path.replace(/\.[jt]s$/, '.d.ts');
}
