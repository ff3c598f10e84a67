import { checkKey, encodeValue } from '../../../sdk/internal/kv-rules.ts';
import type { DedicatedStore, KvStore, SqlDatabase, SqlParams, Store } from '../../../sdk/store.ts';
import { describeSchemaErrors } from '../../../spec/validator.ts';
import { type GuestCall, KV_SCHEMA, tableSchemaKey } from '../guest-protocol.ts';
import { request } from './bridge.ts';
import { schemaErrors } from './schemas.ts';

export function createStore({ mode, tablePrefix }: NonNullable<GuestCall['store']>): Store {
  return mode === 'kv' ? kvStore : dedicatedStore(tablePrefix);
}

function checkShape(schemaKey: string, value: unknown, what: string): void {
  const errors = schemaErrors(schemaKey, value);
  if (errors.length > 0)
    throw new TypeError(`${what} does not match its schema in plugin.json: ${describeSchemaErrors(errors)}`);
}

const kvStore: KvStore = {
  async get(key, options) {
    checkKey(key);
    return request('kv.get', { key, nodePath: options?.nodePath });
  },
  async set(key, value, options) {
    checkKey(key);
    const json = encodeValue(value);
    checkShape(KV_SCHEMA, value, `The value of "${key}"`);
    await request('kv.set', { key, json, nodePath: options?.nodePath });
  },
  async delete(key, options) {
    checkKey(key);
    return request('kv.delete', { key, nodePath: options?.nodePath });
  },
  list: (options) => request('kv.list', { prefix: options?.prefix, nodePath: options?.nodePath }),
};

let inTransaction = false;

const statement =
  (mode: string) =>
  <T>(sql: string, params: SqlParams = []) =>
    request<T>('sql.statement', { mode, sql, params });

const db: SqlDatabase = {
  all: statement('all'),
  get: statement('get'),
  run: statement('run'),
  async transaction(work) {
    if (inTransaction) throw Object.assign(new Error('Transactions do not nest.'), { name: 'ScopedDbViolationError' });
    inTransaction = true;
    try {
      await request('sql.transaction', { step: 'begin' });
      const result = await work(db);
      await request('sql.transaction', { step: 'commit' });
      return result;
    } catch (error) {
      await request('sql.transaction', { step: 'rollback' });
      throw error;
    } finally {
      inTransaction = false;
    }
  },
};

function dedicatedStore(tablePrefix: string): DedicatedStore {
  return {
    db,
    async write(table, row) {
      const name = table.startsWith(tablePrefix) ? table.slice(tablePrefix.length) : table;
      checkShape(tableSchemaKey(name), row, `The row for "${name}"`);
      await request('sql.write', { table: name, row });
    },
  };
}
