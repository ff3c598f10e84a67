import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { causeOf, SmError } from '../errors.ts';

/**
 * The file of isolated-vm's native code. Finding it here spares the confined process the right to search
 * `node_modules`, wherever a package manager has hoisted or linked that.
 */
export function findAddon(): string {
  try {
    const entry = createRequire(import.meta.url).resolve('isolated-vm');
    const loader: { path(folder: string): string } = createRequire(entry)('node-gyp-build');
    return loader.path(dirname(entry));
  } catch (error) {
    throw sandboxUnavailable(causeOf(error).split('\n')[0] ?? '');
  }
}

export function sandboxUnavailable(cause: string): SmError {
  const fix = 'Reinstall skill-map-host with its optional dependencies. No plugin runs without the sandbox.';
  return new SmError('sandbox-unavailable', `The sandbox did not start: ${cause}`, { fix });
}
