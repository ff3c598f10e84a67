import type Sqlite from 'better-sqlite3';
import {
  CamelCasePlugin,
  type Compilable,
  DummyDriver,
  Kysely,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import type { Tables } from './tables.ts';

/** Builds typed SQL, which `Database` runs. Running it synchronously means nothing can slip into a transaction. */
export const query = new Kysely<Tables>({
  dialect: {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  },
  plugins: [new CamelCasePlugin()],
});

const snakeCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const camelCase = (name: string) => name.replace(/_([a-z])/g, (_match, letter: string) => letter.toUpperCase());

export class Database {
  readonly connection: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(connection: Sqlite.Database) {
    this.connection = connection;
  }

  /** True on a read-only mount, or in another user's folder. */
  get isReadOnly(): boolean {
    return this.connection.pragma('query_only', { simple: true }) === 1;
  }

  /** Changes when another connection commits. */
  get dataVersion(): number {
    return Number(this.#prepare('PRAGMA data_version').pluck().get());
  }

  all<Row>(builder: Compilable<Row>): Row[] {
    const { sql, parameters } = builder.compile();
    const statement = this.#prepare(sql).raw();
    const names = statement.columns().map(({ name }) => camelCase(name));
    return (statement.all(parameters) as unknown[][]).map((values) => {
      const row: Record<string, unknown> = {};
      for (const [index, name] of names.entries()) row[name] = values[index];
      return row as Row;
    });
  }

  get<Row>(builder: Compilable<Row>): Row | undefined {
    return this.all(builder)[0];
  }

  /** Returns how many rows changed. */
  run(builder: Compilable): number {
    const { sql, parameters } = builder.compile();
    return this.#prepare(sql).run(parameters).changes;
  }

  /** Inserts or replaces any number of rows, with one statement prepared once. */
  put<Table extends keyof Tables>(table: Table, rows: Iterable<Tables[Table]>): void {
    let statement: Sqlite.Statement | undefined;
    for (const row of rows) {
      if (!statement) {
        const columns = Object.keys(row);
        const values = columns.map((column) => `@${column}`);
        statement = this.#prepare(
          `INSERT OR REPLACE INTO ${snakeCase(table)} (${columns.map(snakeCase)}) VALUES (${values})`,
        );
      }
      statement.run(row);
    }
  }

  /** Deletes the rows that have any of the values, however many there are. */
  deleteWhereIn<Table extends keyof Tables>(
    table: Table,
    column: keyof Tables[Table] & string,
    values: string[],
  ): void {
    const sql = `DELETE FROM ${snakeCase(table)} WHERE ${snakeCase(column)} IN (SELECT value FROM json_each(?))`;
    if (values.length > 0) this.#prepare(sql).run(JSON.stringify(values));
  }

  /** Takes the write lock first, so that what `work` reads still holds when it writes. */
  transaction<T>(work: () => T): T {
    return this.connection.transaction(work).immediate();
  }

  /** Reads that all see the same moment. */
  snapshot<T>(work: () => T): T {
    return this.connection.transaction(work).deferred();
  }

  #prepare(sql: string): Sqlite.Statement {
    const statement = this.#statements.get(sql) ?? this.connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
