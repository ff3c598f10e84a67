import { causeOf } from '../errors.ts';
import { LIMITS } from '../sandbox/limits.ts';
import { pluginDatabases } from '../store/backup.ts';
import type { PluginEnvironment } from './environment.ts';

/** In a plugin's own tables, a column called `node_path` follows a renamed node. */
export async function moveDedicatedRows(
  { layout, storage, report }: PluginEnvironment,
  moves: { from: string; to: string }[],
): Promise<void> {
  for (const id of moves.length > 0 ? pluginDatabases(layout).keys() : []) {
    try {
      await storage.pluginSql(id).sendWithin(LIMITS.hookMs, { op: 'rename', moves });
    } catch (error) {
      report('warn', `plugin ${id}: its rows could not follow a rename: ${causeOf(error)}`);
    }
  }
}
