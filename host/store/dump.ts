import type Sqlite from 'better-sqlite3';
import { quoteName } from '../sandbox/sql/table-names.ts';

export interface DumpedTable {
  /** As it is dumped: a plugin's table has its prefix, so that one dump can hold them all. */
  name: string;
  statements(): Iterable<string>;
}

export function tableNames(connection: Sqlite.Database): string[] {
  const select =
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*' AND rootpage > 0 ORDER BY name";
  return connection.prepare(select).pluck().all() as string[];
}

export function dumpTables(connection: Sqlite.Database, prefix = ''): DumpedTable[] {
  return tableNames(connection).map((table) => ({
    name: prefix + table,
    *statements() {
      const name = quoteName(prefix + table);
      const [create = '', ...indexes] = connection
        .prepare(
          "SELECT sql FROM sqlite_schema WHERE tbl_name = ? AND type IN ('table', 'index') AND sql NOT NULL ORDER BY type DESC",
        )
        .pluck()
        .all(table) as string[];
      yield prefix ? `CREATE TABLE ${name} ${create.slice(create.indexOf('('))};` : `${create};`;
      // A generated column is the plugin's own SQL, and is not run here.
      const columns = (
        connection.prepare('SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 0').pluck().all(table) as string[]
      ).map(quoteName);
      for (const row of connection
        .prepare(`SELECT ${columns} FROM ${quoteName(table)}`)
        .raw()
        .safeIntegers()
        .iterate() as Iterable<unknown[]>) {
        yield `INSERT INTO ${name} (${columns}) VALUES (${row.map(literal)});`;
      }
      if (!prefix) yield* indexes.map((index) => `${index};`);
    },
  }));
}

function literal(value: unknown): string {
  if (Buffer.isBuffer(value)) return `X'${value.toString('hex')}'`;
  if (typeof value !== 'string') return String(value ?? 'NULL').replace('Infinity', '9e999');
  // The terminal would drop these characters, and a dump must lose nothing.
  if (/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/u.test(value))
    return `CAST(${literal(Buffer.from(value))} AS TEXT)`;
  return `'${value.replaceAll("'", "''")}'`;
}
