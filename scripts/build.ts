// Builds dist/. With --if-stale it does nothing while dist/ matches the source.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const buildId = hashSource();
const isFresh =
  existsSync('dist/build.json') &&
  existsSync('spec/generated') &&
  JSON.parse(readFileSync('dist/build.json', 'utf8')).buildId === buildId;

if (!isFresh || !process.argv.includes('--if-stale')) {
  rmSync('dist', { recursive: true, force: true });
  // Each step imports what the one before it has made.
  await (await import('./build/spec.ts')).generateFromSchemas();
  const bundled = await (await import('./build/bundles.ts')).buildBundles();
  const inNodeModules = await (await import('./build/node-modules.ts')).buildNodeModules();
  const inBuiltIns = await (await import('./build/built-ins.ts')).compileBuiltIns();
  const inAdapters = await (await import('./build/adapters.ts')).buildAdapters();
  const inPage = await (await import('./build/web.ts')).buildWeb();
  (await import('./build/notices.ts')).writeNotices([
    ...bundled,
    ...inNodeModules,
    ...inBuiltIns,
    ...inAdapters,
    ...inPage,
  ]);
  (await import('./build/declarations.ts')).writeDeclarations();
  cpSync('host/authoring/templates', 'dist/templates', { recursive: true });
  (await import('./build/vocabulary.ts')).writeVocabulary();
  cpSync('host/cli/verbs/setup/tutorial.md', 'dist/tutorial.md');
  cpSync('host/jobs/preamble.md', 'dist/preamble.md');
  writeFileSync('dist/build.json', JSON.stringify({ name, version, buildId }));
}

function hashSource(): string {
  const files = globSync(
    ['{host,sdk,spec,plugins-builtin,adapters,scripts}/**/*.*', 'package*.json', 'tsconfig*.json'],
    {
      exclude: ['spec/generated'],
      withFileTypes: true,
    },
  );
  const paths = files
    .filter((file) => file.isFile())
    .map((file) => `${file.parentPath}/${file.name}`.replace(process.cwd(), '.'));
  const hash = createHash('sha256');
  for (const path of paths.sort()) hash.update(path).update(readFileSync(path));
  return hash.digest('hex').slice(0, 16);
}
