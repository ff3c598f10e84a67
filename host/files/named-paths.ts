import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { notFound, SmError } from '../errors.ts';
import { isInside, relativePath } from './confine.ts';
import type { Layout } from './layout.ts';

/** The paths under which the nodes may stand that the user means. A symbolic link gives its own, and where it leads. */
export function namedPaths({ cwd, root }: Layout, typed: string[]): string[] {
  return typed.flatMap((path) => {
    const absolute = resolve(cwd, path);
    // The way to the project may itself be a link, as `/tmp` is on macOS.
    const inRealFolder = attempt(() => join(realpathSync.native(dirname(absolute)), basename(absolute)));
    const forms = [absolute, inRealFolder, attempt(() => realpathSync.native(absolute))];
    const inside = forms.filter((form) => form !== undefined).filter((form) => isInside(form, root));
    if (inside.length === 0) {
      throw new SmError('path-outside', `${path} is outside the project.`, {
        fix: 'The project is the current folder. Run sm in one that holds the path.',
      });
    }
    if (path === '' || !attempt(() => lstatSync(absolute))) throw notFound(`There is no file or folder \`${path}\`.`);
    return [...new Set(inside)].map((form) => relativePath(root, form));
  });
}
