// Loaded before a plugin's tests, so that they find the SDK and the testkit with nothing installed.
import { registerHooks } from 'node:module';
import { pathToFileURL } from 'node:url';
import { errorCode } from '../errors.ts';
import { distPath } from '../package-info.ts';

const PROVIDED = new Map([
  ['skill-map-host/sdk', 'sdk.js'],
  ['skill-map-host/spec', 'spec.js'],
  ['skill-map-host/testkit', 'testkit.js'],
  ['@skill-map/cli', 'sdk.js'],
  ['@skill-map/testkit', 'testkit.js'],
]);

registerHooks({
  resolve(specifier, context, next) {
    const provided = PROVIDED.get(specifier);
    if (provided) return { url: pathToFileURL(distPath(provided)).href, shortCircuit: true };
    try {
      return next(specifier, context);
    } catch (error) {
      const isNotFound = /MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT/.test(errorCode(error) ?? '');
      for (const spelling of isNotFound && specifier.startsWith('.') ? otherSpellings(specifier) : []) {
        try {
          return next(spelling, context);
        } catch {}
      }
      throw error;
    }
  },
});

/** The host's bundler accepts these, so a test that imports an extension must too. */
function otherSpellings(specifier: string): string[] {
  const endings = ['.ts', '.js', '/index.ts', '/index.js'];
  return [specifier.replace(/\.(m?)js$/, '.$1ts'), ...endings.map((ending) => specifier + ending)];
}
