// The modules that resolve with nothing installed: the SDK, and our stand-ins for Node's. All of them are guest code.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import type { OnResolveArgs, Plugin, PluginBuild } from 'esbuild';
import { isInside } from '../../files/confine.ts';
import { distPath } from '../../package-info.ts';

/** These stay imports in a packed plugin, so that it gets those of the host that loads it. */
export const ALWAYS_PROVIDED = /^(skill-map-host\/sdk|@skill-map\/cli|(node:)?path(\/posix)?)$/;

const NAMESPACE = 'sm';
const LOOKING_FOR_A_PACKAGE = Symbol('looking for a package');

const fileOf = (name: string) => (name === 'sdk' ? distPath('sdk.js') : distPath('sandbox', 'node', `${name}.js`));

/** As it is called among a build's inputs. */
export const inputNameOf = (module: string): string => `${NAMESPACE}:${module}`;

/** With `packagesIn`, an npm package in that folder that has a module's bare name, such as `buffer`, is preferred. */
export function providedModules(packagesIn: string | undefined): Plugin {
  return {
    name: 'provided-modules',
    setup(build) {
      build.onResolve({ filter: ALWAYS_PROVIDED }, ({ path }) => ({
        path: path.includes('path') ? 'path' : 'sdk',
        namespace: NAMESPACE,
        sideEffects: false,
      }));
      build.onResolve({ filter: /^(node:)?[a-z_0-9]+(\/[a-z]+)?$/ }, async (request) => {
        const name = request.path.replace('node:', '');
        if (request.pluginData === LOOKING_FOR_A_PACKAGE || !isBuiltin(request.path) || !existsSync(fileOf(name)))
          return undefined;
        const mayBePackage = packagesIn !== undefined && name === request.path && request.namespace === 'file';
        if (mayBePackage && (await isPackage(build, request, packagesIn))) return undefined;
        return { path: name, namespace: NAMESPACE };
      });
      build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({ contents: readFileSync(fileOf(path)) }));
    },
  };
}

/** Also true where a package's `browser` field maps the name to nothing, which resolves to the bare name. */
async function isPackage(build: PluginBuild, request: OnResolveArgs, folder: string): Promise<boolean> {
  const { path, importer, kind, resolveDir } = request;
  const found = await build.resolve(path, { importer, kind, resolveDir, pluginData: LOOKING_FOR_A_PACKAGE });
  return found.errors.length === 0 && (found.path === path || isInside(found.path, folder));
}
