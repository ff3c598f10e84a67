import { missingFrom } from '../internal/values.ts';
import { pathOf, withHost } from './host-process.ts';
import { type PluginFolder, type SandboxOptions, setupOf } from './options.ts';
import type { ProjectFiles } from './protocol.ts';

const DIFFERENCES_SHOWN = 10;

/**
 * Scans the files in three orders, each time in a new sandbox, and throws if the plugin's output differs.
 * That finds state kept from one node to the next, which `sm scan --changed` would make wrong.
 */
export async function checkDeterminism(
  folder: PluginFolder,
  options: Omit<SandboxOptions, 'allowFailures'> & { files: ProjectFiles },
): Promise<void> {
  const dir = pathOf(folder);
  await withHost(options, async (host) => {
    await host.call('open', dir, setupOf(options));
    const expected = await host.call('scanInOrder', 'sorted');
    for (const order of ['reversed', 'interleaved'] as const) {
      const { id } = await host.call('open', dir, setupOf(options));
      const found = await host.call('scanInOrder', order);
      const differences = [
        ...missingFrom(expected, found)
          .slice(0, DIFFERENCES_SHOWN)
          .map((line) => `- ${line}`),
        ...missingFrom(found, expected)
          .slice(0, DIFFERENCES_SHOWN)
          .map((line) => `+ ${line}`),
      ];
      if (differences.length > 0)
        throw new Error(`${id} depends on the order of nodes (- sorted, + ${order}):\n${differences.join('\n')}`);
    }
    if (expected.length === 0) throw new Error('The plugin made nothing of these `files`, so nothing was compared.');
  });
}
