// An extension with its imports bundled in, as a module that the host can bundle again from its folder alone.
import { existsSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import { SmError } from '../errors.ts';
import { buildInTime, buildOptions, confinedTo, PROVIDED_MODULES, withoutRequire } from '../plugins/compile/bundle.ts';

const leaveProvided: Plugin = {
  name: 'leave-provided',
  setup: (build) =>
    build.onResolve({ filter: PROVIDED_MODULES }, ({ kind }) =>
      // A `require` of an outside module cannot be written in an ES module, so that one is bundled in.
      kind === 'require-call' ? undefined : { external: true },
    ),
};

export async function standaloneModule(dir: string, file: string): Promise<string> {
  const options = buildOptions(dir, confinedTo(dir, parse(dir).root));
  const { outputFiles } = await buildInTime({
    ...options,
    plugins: [leaveProvided, ...options.plugins],
    stdin: { contents: `export { default } from ${JSON.stringify(`./${file}`)};`, resolveDir: dir },
    legalComments: 'inline',
  });
  return withoutRequire(outputFiles[0]?.text ?? '');
}

/** The folders of the npm packages among a bundle's inputs. Any other file from outside the plugin is refused. */
export function librariesIn(dir: string, inputs: string[]): string[] {
  return inputs.flatMap((path) => {
    const folder = /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+(?=\/)/.exec(path)?.[0];
    if (folder && existsSync(join(dir, folder, 'package.json'))) return resolve(dir, folder);
    if (!path.startsWith('../')) return [];
    throw new SmError(
      'path-outside',
      `The plugin imports ${path}, which is neither in its folder nor an npm package.`,
      {
        fix: 'Move the file into the folder.',
      },
    );
  });
}
