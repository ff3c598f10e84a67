// Plain SQL: every command reads this, and should not wait for the query builder to load.
import type Sqlite from 'better-sqlite3';

/** By plugin id or qualified extension id. */
export function loadSwitches(connection: Sqlite.Database): Map<string, boolean> {
  const rows = connection.prepare('SELECT plugin_id, enabled FROM config_plugins').raw().all() as [string, number][];
  return new Map(rows.map(([id, enabled]) => [id, enabled === 1]));
}

export function saveSwitches(connection: Sqlite.Database, ids: string[], enabled: boolean): void {
  const save = connection.prepare(
    'INSERT OR REPLACE INTO config_plugins (plugin_id, enabled, updated_at) VALUES (?, ?, ?)',
  );
  connection.transaction(() => {
    for (const id of ids) save.run(id, Number(enabled), Date.now());
  })();
}
