import type Sqlite from 'better-sqlite3';
import { quoteName } from '../sandbox/sql/table-names.ts';
import { tableNames } from './dump.ts';

/** What a scan can make again, and with `state` also what it cannot. Returns the rows of each table that go. */
export function resetTables(
  connection: Sqlite.Database,
  { state, dryRun }: { state: boolean; dryRun: boolean },
): Record<string, number> {
  const tables = tableNames(connection).filter(
    (name) => name.startsWith('scan_') || name === 'node_enrichments' || (state && name.startsWith('state_')),
  );
  const rowsOf = (table: string) =>
    `FROM ${quoteName(table)}${table === 'node_enrichments' && !state ? ' WHERE is_probabilistic = 0' : ''}`;
  const reset = connection.transaction(() =>
    tables.map((table) => {
      const count = Number(
        connection
          .prepare(`SELECT count(*) ${rowsOf(table)}`)
          .pluck()
          .get(),
      );
      if (!dryRun) connection.exec(`DELETE ${rowsOf(table)}`);
      return [table, count];
    }),
  );
  return Object.fromEntries(dryRun ? reset.deferred() : reset.immediate());
}
