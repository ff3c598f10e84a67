// An extension with its imports bundled in, as a module that the host can bundle again from its folder alone.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import { SmError } from '../errors.ts';
import { type BuildRequest, type Built, buildEntry } from '../plugins/compile/build.ts';
import { packageOf } from '../plugins/compile/embedded-files.ts';
import { ALWAYS_PROVIDED } from '../plugins/compile/provided-modules.ts';
import { BUNDLED_MARK, SLOPPY_MARK } from '../plugins/compile/sources.ts';

const leaveProvided: Plugin = {
  name: 'leave-provided',
  setup: (build) =>
    build.onResolve({ filter: ALWAYS_PROVIDED }, ({ kind }) =>
      // A `require` of an outside module cannot be written in an ES module, so that one is bundled in.
      kind === 'require-call' ? undefined : { external: true },
    ),
};

/** `ending` is what its file's name must end in. */
export async function standaloneModule(
  dir: string,
  file: string,
  reach: Pick<BuildRequest, 'boundary' | 'asNode'>,
): Promise<Built & { ending: '.js' | '.cjs' }> {
  const path = JSON.stringify(`./${file}`);
  const built = await buildEntry({
    ...reach,
    dir,
    entry: `export { default } from ${path};`,
    script: { entry: `import extension from ${path}; module.exports = extension;`, format: 'cjs' },
    options: { plugins: [leaveProvided], legalComments: 'inline' },
  });
  const code = `${BUNDLED_MARK}${built.isSloppy ? SLOPPY_MARK : ''}\n${built.code}`;
  return { ...built, code, ending: built.isScript ? '.cjs' : '.js' };
}

/** The folders of the npm packages among a bundle's inputs. Any other file from outside the plugin is refused. */
export function librariesIn(dir: string, inputs: string[]): string[] {
  return inputs.flatMap((path) => {
    const folder = packageOf(path);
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
