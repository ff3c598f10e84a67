import { causeOf } from '../errors.ts';
import { LIMITS } from '../sandbox/limits.ts';
import type { Move } from '../sandbox/sql/protocol.ts';
import { pluginDatabases } from '../store/backup.ts';
import type { PluginEnvironment } from './environment.ts';
import { TimeBudget } from './time-budget.ts';

/** In a plugin's own tables, a column called `node_path` follows a renamed node, and its row goes with a dismissed one. */
export async function moveDedicatedRows(
  { layout, storage, report, config }: PluginEnvironment,
  moves: Move[],
): Promise<void> {
  // Triggers are a plugin's code. They get time of their own, so that a slow scan does not leave rows behind.
  const time = new TimeBudget(config.settings.sandbox.timeoutMs / 3);
  for (const id of moves.length > 0 ? pluginDatabases(layout).keys() : []) {
    try {
      await time.spend((signal) => storage.pluginSql(id).sendWithin(LIMITS.hookMs, { op: 'rename', moves }, signal));
    } catch (error) {
      const failed = moves.some(({ to }) => to === null) ? 'be deleted' : 'follow a rename';
      report('warn', `plugin ${id}: its rows could not ${failed}: ${causeOf(error)}`);
    }
  }
}
