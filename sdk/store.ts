export interface KvEntry {
  key: string;
  value: unknown;
  nodePath: string | null;
  updatedAt: number;
}

export interface KvScope {
  /** Ties the entry to a node. It follows the node when the file is renamed. */
  nodePath?: string | null;
}

export interface KvStore {
  get<T = unknown>(key: string, options?: KvScope): Promise<T | null>;
  set<T = unknown>(key: string, value: T, options?: KvScope): Promise<void>;
  delete(key: string, options?: KvScope): Promise<boolean>;
  list(options?: KvScope & { prefix?: string }): Promise<KvEntry[]>;
}

export type SqlValue = string | number | boolean | null;
export type SqlParams = SqlValue[] | Record<string, SqlValue>;

export interface SqlStatements {
  all<Row = Record<string, SqlValue>>(sql: string, params?: SqlParams): Promise<Row[]>;
  get<Row = Record<string, SqlValue>>(sql: string, params?: SqlParams): Promise<Row | undefined>;
  run(sql: string, params?: SqlParams): Promise<{ changes: number; lastInsertRowid: number }>;
}

export interface SqlDatabase extends SqlStatements {
  /** Commits when `work` resolves and rolls back when it rejects. Transactions do not nest. */
  transaction<T>(work: (transaction: SqlDatabase) => T | Promise<T>): Promise<T>;
}

export interface DedicatedStore {
  write(table: string, row: Record<string, unknown>): Promise<void>;
  db: SqlDatabase;
}

export type Store = KvStore | DedicatedStore;

export type AnyStore = Store | undefined;

/** What `ctx.store` is taken for when an extension does not say. */
export type DefaultStore = KvStore | undefined;
