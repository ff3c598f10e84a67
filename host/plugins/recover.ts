import { once } from '../../sdk/internal/values.ts';
import { causeOf, errorCode } from '../errors.ts';
import type { PluginEnvironment } from '../runtime/environment.ts';
import { PLUGINS_FOLDER } from './discover.ts';
import { readLock } from './lock-file.ts';
import { finishSwap, unfinishedSwaps } from './swap.ts';

/** Completes an install or update that was killed after it had written the lock file. */
export function finishInterruptedInstalls({ layout, storage, report }: PluginEnvironment): void {
  for (const scope of ['project', 'global'] as const) {
    try {
      const root = scope === 'global' ? layout.userPath(PLUGINS_FOLDER) : layout.statePath(PLUGINS_FOLDER);
      const unfinished = () =>
        unfinishedSwaps(
          root,
          once(() => readLock(layout, scope)),
        );
      if (unfinished().length === 0) continue;
      // The install may only be slow, so look again once it has let go.
      storage.exclusively(() => {
        for (const id of unfinished()) finishSwap(root, id);
      });
    } catch (error) {
      // Discovery reports a linked folder.
      if (errorCode(error) !== 'state-symlink')
        report('warn', `An interrupted install cannot be finished: ${causeOf(error)}`);
    }
  }
}
