// Each adapter as one module. It leaves its family's engine as imports, which are installed with the rules.
import { cpSync, globSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** An adapter is put beside the `node_modules` of what it wraps. */
const intoTheEngine: Plugin = {
  name: 'into-the-engine',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(\.\.\/)+node_modules\// }, ({ path }) => ({
      path: path.replace(/^(\.\.\/)+/, './'),
      external: true,
    })),
};

/** Returns the paths of all that went in. */
export async function buildAdapters(): Promise<string[]> {
  const results = await Promise.all(
    globSync('adapters/*/family.json').map(async (file) => {
      const family = basename(dirname(file));
      cpSync(file, `dist/adapters/${family}/family.json`);
      return build({
        entryPoints: [`adapters/${family}/adapter.ts`],
        outdir: `dist/adapters/${family}`,
        bundle: true,
        format: 'esm',
        platform: 'neutral',
        mainFields: ['module', 'main'],
        external: ['skill-map-host/sdk', ...Object.keys(JSON.parse(readFileSync(file, 'utf8')).engine)],
        plugins: [intoTheEngine],
        metafile: true,
        logLevel: 'warning',
      });
    }),
  );
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
