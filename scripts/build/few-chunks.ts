// Node takes about a millisecond for each ES module that it loads, however small, and more for its own modules as ES modules.
import { dirname, relative, resolve } from 'node:path';
import type { Plugin } from 'esbuild';

const WRAPPED = 'with-core';
const BUILT_IN = 'built-in';

/**
 * esbuild makes a chunk for each set of lazy imports that share some code, which cuts what every command needs into dozens.
 * If each lazy import also names the modules that `coreFor` gives it, all that those need is one set.
 */
export function keepTogether(coreFor: (path: string) => string[]): Plugin {
  return {
    name: 'keep-together',
    setup(build) {
      build.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
        kind === 'dynamic-import' ? { namespace: WRAPPED, path: resolve(resolveDir, path) } : undefined,
      );
      build.onLoad({ filter: /./, namespace: WRAPPED }, ({ path }) => ({
        contents: [
          ...coreFor(path).map((core) => `import ${JSON.stringify(resolve(core))};`),
          `export * from ${JSON.stringify(path)};`,
        ].join('\n'),
        resolveDir: dirname(path),
      }));
    },
  };
}

/**
 * To import one, Node reads all of its lazy members, and so loads much that nothing uses. esbuild would copy them all for each
 * importer. So each gets a module of its own, from which the members that it does not use are shaken out.
 */
export const requireBuiltIns: Plugin = {
  name: 'require-built-ins',
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ kind, path, namespace, importer }) =>
      kind === 'import-statement' && namespace === 'file'
        ? { namespace: BUILT_IN, path, suffix: `?${relative('.', importer)}` }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: BUILT_IN }, ({ path }) => ({
      contents: [
        `const whole = /* @__PURE__ */ require(${JSON.stringify(path)});`,
        'export default whole;',
        ...Object.keys(process.getBuiltinModule(path) ?? {})
          .filter((name) => name !== 'default')
          .map(
            (name) => `const _${name} = /* @__PURE__ */ Reflect.get(whole, '${name}'); export { _${name} as ${name} };`,
          ),
      ].join('\n'),
    }));
  },
};
