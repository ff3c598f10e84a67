import { constants, DatabaseSync, type SQLInputValue } from 'node:sqlite';
import { parentPort, workerData } from 'node:worker_threads';
import { ScopedDbViolationError } from '../../../sdk/errors.ts';
import { messageOf, once } from '../../../sdk/internal/values.ts';
import { LIMITS, MB } from '../limits.ts';
import {
  type Move,
  PLUGIN_DB_APPLICATION_ID,
  type Room,
  type SqlArguments,
  type SqlReply,
  type SqlRequest,
} from './protocol.ts';
import { dropTablePrefix, quoteName } from './table-names.ts';

const QUERY_ACTIONS = ['SELECT', 'READ', 'INSERT', 'UPDATE', 'DELETE', 'FUNCTION', 'RECURSIVE'];
const SCHEMA_ACTIONS = ['TABLE', 'INDEX', 'VIEW', 'TRIGGER'].flatMap((thing) => [`CREATE_${thing}`, `DROP_${thing}`]);

function actionCodes(names: string[]): Set<number> {
  return new Set(names.map((name) => (constants as unknown as Record<string, number>)[`SQLITE_${name}`] ?? -1));
}

/** Everything else is denied. `ATTACH`, which `VACUUM INTO` uses too, would reach other files. */
const ALLOWED = {
  query: actionCodes(QUERY_ACTIONS),
  migration: actionCodes([...QUERY_ACTIONS, ...SCHEMA_ACTIONS, 'ALTER_TABLE', 'REINDEX']),
};

const REFUSALS = {
  query: "only SELECT, INSERT, UPDATE and DELETE on the plugin's own tables are allowed",
  migration: 'a migration may not use ATTACH, PRAGMA, VACUUM, transactions, or temporary or virtual tables',
};

class PluginDatabase {
  readonly #db: DatabaseSync;
  readonly #prefix: string;
  readonly #pageSize: number;
  #room: Room | undefined;

  constructor(file: string, prefix: string) {
    this.#prefix = prefix;
    this.#db = new DatabaseSync(file, {
      timeout: 5_000,
      defensive: true,
      limits: { length: LIMITS.outputBytes, attach: 0 },
    });
    // This process can delete no file, so it empties its journal instead. A killed transaction is rolled back before
    // the mode can be set, and only in exclusive mode does that leave the journal in place.
    this.#db.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = TRUNCATE; PRAGMA locking_mode = NORMAL;
      PRAGMA temp_store = MEMORY; PRAGMA trusted_schema = OFF; PRAGMA synchronous = NORMAL; PRAGMA user_version`);
    this.#pageSize = Number(this.#db.prepare('PRAGMA page_size').get()?.page_size);
  }

  handle(request: SqlRequest, room: Room): unknown {
    // SQLite never sets the count below the pages that are in use, and takes 0 for no change.
    if (room.bytes !== this.#room?.bytes)
      this.#db.exec(`PRAGMA max_page_count = ${Math.max(1, Math.floor(room.bytes / this.#pageSize))}`);
    this.#room = room;
    if (request.op === 'migrate') return this.#atomically(() => this.#migrate(request.migrations));
    if (request.op === 'rename') return this.#atomically(() => this.#rename(request.moves));
    if (request.op === 'statement') return this.#asPlugin('query', () => this.#statement(request));
    if (request.step === 'begin') return this.#db.exec('BEGIN IMMEDIATE');
    return this.#db.isTransaction ? this.#db.exec(request.step) : undefined;
  }

  #atomically(work: () => void): void {
    this.#db.exec('BEGIN IMMEDIATE');
    try {
      work();
      this.#db.exec('COMMIT');
    } finally {
      if (this.#db.isTransaction) this.#db.exec('ROLLBACK');
    }
  }

  #migrate(migrations: { file: string; sql: string }[]): void {
    const applied = Number(this.#db.prepare('PRAGMA user_version').get()?.user_version);
    for (const { file, sql } of migrations.slice(applied)) {
      try {
        this.#asPlugin('migration', () => this.#db.exec(dropTablePrefix(sql, this.#prefix)));
      } catch (error) {
        throw new Error(`${file}: ${messageOf(error)}`);
      }
    }
    const version = Math.max(applied, migrations.length);
    this.#db.exec(`PRAGMA application_id = ${PLUGIN_DB_APPLICATION_ID}; PRAGMA user_version = ${version}`);
  }

  #rename(moves: Move[]): void {
    const withColumn =
      "SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'node_path'";
    for (const { name } of this.#db.prepare(withColumn).all()) {
      this.#asPlugin('query', () => {
        const table = quoteName(String(name));
        const update = this.#db.prepare(`UPDATE OR REPLACE ${table} SET node_path = ? WHERE node_path = ?`);
        for (const { from, to } of moves) {
          if (to === null) this.#db.prepare(`DELETE FROM ${table} WHERE node_path = ?`).run(from);
          else update.run(to, from);
        }
      });
    }
  }

  #statement({ mode, sql, params }: Extract<SqlRequest, { op: 'statement' }>): unknown {
    const source = dropTablePrefix(sql, this.#prefix);
    const statement = this.#db.prepare(source);
    if (/[^\s;]/.test(source.slice(statement.sourceSQL.length).replace(/--.*/g, ''))) {
      throw new ScopedDbViolationError('Pass one statement at a time.');
    }
    const named = Object.fromEntries(Object.entries(params).map(([name, value]) => [name, toSqlValue(value)]));
    const args = (Array.isArray(params) ? params.map(toSqlValue) : [named]) as SQLInputValue[];
    if (mode !== 'all') return statement[mode](...args);
    const rows: unknown[] = [];
    let chars = 0;
    for (const row of statement.iterate(...args)) {
      chars += JSON.stringify(row).length;
      if (chars > LIMITS.outputBytes)
        throw new Error(`The rows take more than ${LIMITS.outputBytes / MB} MB. Add a LIMIT.`);
      rows.push(row);
    }
    return rows;
  }

  #asPlugin<T>(role: keyof typeof ALLOWED, work: () => T): T {
    let refused = false;
    this.#db.setAuthorizer((action, name, detail, database) => {
      const readsFile = /^(sqlite_dbpage|dbstat|pragma_)/i.test(name ?? '') || detail === 'load_extension';
      const writesTemp = database === 'temp' && action === constants.SQLITE_INSERT;
      if (ALLOWED[role].has(action) && !readsFile && !writesTemp) return constants.SQLITE_OK;
      refused = true;
      return constants.SQLITE_DENY;
    });
    try {
      return work();
    } catch (error) {
      const message = messageOf(error);
      if (refused || /^too many attached|VACUUM/.test(message))
        throw new ScopedDbViolationError(`Refused: ${REFUSALS[role]}.`);
      if (message.startsWith('no such table'))
        throw new ScopedDbViolationError(`${message} (a plugin sees only its own tables)`);
      if (message.includes('database or disk is full')) throw new Error(`The store is full: ${this.#room?.limit}.`);
      throw error;
    } finally {
      this.#db.setAuthorizer(null);
    }
  }
}

/** Whole numbers are bound as integers; as doubles, a TEXT column would store `1` as "1.0". */
function toSqlValue(value: unknown): SQLInputValue {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number);
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : (value as SQLInputValue);
}

export function serveSql(): void {
  const { file, prefix } = workerData as SqlArguments;
  const database = once(() => new PluginDatabase(file, prefix));
  parentPort?.on('message', ([room, request]: [Room, string]) => {
    let reply: SqlReply;
    try {
      reply = { value: database().handle(JSON.parse(request), room) };
    } catch (error) {
      reply = { error: { name: (error as Error).name, message: messageOf(error) } };
    }
    parentPort?.postMessage(JSON.stringify(reply));
  });
  parentPort?.postMessage('loaded');
}
