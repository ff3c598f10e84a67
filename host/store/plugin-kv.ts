import { sql } from 'kysely';
import type { KvEntry } from '../../sdk/store.ts';
import { type Database, query } from './database.ts';
import { KV_ROW_BYTES } from './disk-budget.ts';

/** `nodeId` is `''` for an entry that belongs to no node. */
export interface KvAddress {
  pluginId: string;
  nodeId: string;
  key: string;
}

const rowBytes = sql.raw<number>(KV_ROW_BYTES);

export function kvGet(db: Database, address: KvAddress): string | undefined {
  return db.get(
    query
      .selectFrom('statePluginKvs')
      .select('valueJson')
      .where((row) => row.and(address)),
  )?.valueJson;
}

export function kvSet(db: Database, address: KvAddress, valueJson: string): void {
  db.put('statePluginKvs', [{ ...address, valueJson, updatedAt: Date.now() }]);
}

export function kvDelete(db: Database, address: KvAddress): boolean {
  return db.run(query.deleteFrom('statePluginKvs').where((row) => row.and(address))) > 0;
}

export function kvList(db: Database, { pluginId, nodeId, key: prefix }: KvAddress): KvEntry[] {
  const select = query
    .selectFrom('statePluginKvs')
    .selectAll()
    .where((row) => row.and({ pluginId, nodeId }))
    .where(sql`substr(key, 1, length(${prefix}))`, '=', prefix)
    .orderBy('key');
  return db.all(select).map(({ key, valueJson, updatedAt }) => ({
    key,
    value: JSON.parse(valueJson),
    nodePath: nodeId || null,
    updatedAt,
  }));
}

export function kvBytes(db: Database, pluginId: string): number {
  const total = query.selectFrom('statePluginKvs').select(({ fn }) => fn.sum<number | null>(rowBytes).as('bytes'));
  return db.get(total.where('pluginId', '=', pluginId))?.bytes ?? 0;
}
