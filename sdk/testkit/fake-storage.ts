import { checkDepth, checkKey, checkNodePath, encodeValue } from '../internal/kv-rules.ts';
import type { KvEntry, KvScope, KvStore } from '../store.ts';

export interface IFakeStoragePort extends KvStore {
  list(options?: KvScope & { prefix?: string }): Promise<KvEntry[]>;
  /** @deprecated The keys with a prefix, as @skill-map/testkit gave them. The real store has no such form. */
  list(prefix: string): Promise<string[]>;
}

export interface IMakeFakeStorageOptions {
  /** Entries that belong to no node. */
  initial?: Record<string, unknown>;
}

type Rows = Map<string, { json: string; updatedAt: number }>;

/** The key-value store in memory, with the checks of the real one. */
export function makeFakeStorage({ initial = {} }: IMakeFakeStorageOptions = {}): IFakeStoragePort {
  const byNode = new Map<string, Rows>();

  function rowsOf(scope: KvScope | undefined): Rows {
    const nodePath = scope?.nodePath ?? '';
    checkNodePath(nodePath);
    const rows: Rows = byNode.get(nodePath) ?? new Map();
    byNode.set(nodePath, rows);
    return rows;
  }

  function write(key: string, value: unknown, scope?: KvScope): void {
    checkKey(key);
    const json = encodeValue(value);
    checkDepth(JSON.parse(json));
    rowsOf(scope).set(key, { json, updatedAt: Date.now() });
  }

  function list(options?: KvScope & { prefix?: string }): Promise<KvEntry[]>;
  function list(prefix: string): Promise<string[]>;
  async function list(options?: string | (KvScope & { prefix?: string })): Promise<KvEntry[] | string[]> {
    if (typeof options === 'string') return (await list({ prefix: options })).map(({ key }) => key);
    const prefix = options?.prefix ?? '';
    if (prefix !== '') checkKey(prefix);
    const nodePath = options?.nodePath || null;
    return (
      [...rowsOf(options)]
        .filter(([key]) => key.startsWith(prefix))
        // SQLite orders text by its UTF-8 bytes.
        .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        .map(([key, { json, updatedAt }]) => ({ key, value: JSON.parse(json), nodePath, updatedAt }))
    );
  }

  for (const [key, value] of Object.entries(initial)) write(key, value);
  return {
    list,
    set: async (key, value, scope) => write(key, value, scope),
    async get(key, scope) {
      checkKey(key);
      return JSON.parse(rowsOf(scope).get(key)?.json ?? 'null');
    },
    async delete(key, scope) {
      checkKey(key);
      return rowsOf(scope).delete(key);
    },
  };
}
