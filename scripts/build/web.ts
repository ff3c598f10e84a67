import { build } from 'esbuild';

/** Builds the page of `sm serve`. Returns the paths of all that went in. */
export async function buildWeb(): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'styles/main.css', 'index.html', 'icon.svg'].map((file) => `host/web/${file}`),
    entryNames: '[name]',
    outdir: 'dist/web',
    loader: { '.html': 'copy', '.svg': 'copy' },
    format: 'esm',
    target: 'es2023',
    bundle: true,
    minify: true,
    metafile: true,
    logLevel: 'warning',
  });
  return Object.keys(metafile.inputs);
}
