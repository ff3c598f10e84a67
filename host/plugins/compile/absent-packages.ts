// Libraries often load a package that they do not depend on, behind a test. Node fails only when that line runs.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Plugin } from 'esbuild';
import { isInside } from '../../files/confine.ts';

const NAMESPACE = 'sm:absent';

/** Also keeps the bundler from finding such a package above `boundary`, in the project's own `node_modules`. */
export function absentPackages(boundary: string): Plugin {
  // The bundler names each importer by its real path.
  const top = realpathSync.native(boundary);
  const isInstalled = (name: string, folder: string): boolean =>
    existsSync(join(folder, 'node_modules', name)) ||
    (folder !== top && isInside(folder, top) && isInstalled(name, dirname(folder)));
  return {
    name: 'absent-packages',
    setup(build) {
      build.onResolve({ filter: /^[\w@]/, namespace: 'file' }, ({ path, kind, resolveDir }) => {
        if (kind !== 'require-call' && kind !== 'dynamic-import') return undefined;
        const name = path.split('/', path.startsWith('@') ? 2 : 1).join('/');
        return isInstalled(name, resolveDir) ? undefined : { path, namespace: NAMESPACE };
      });
      build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => {
        const message = JSON.stringify(`Cannot find module '${path}': it is no dependency of the installed packages`);
        return { contents: `throw Object.assign(new Error(${message}), { code: 'MODULE_NOT_FOUND' });` };
      });
    },
  };
}
