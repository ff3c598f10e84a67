// Threat: many plugins, each within its own store's size, fill the disk together.
import type Sqlite from 'better-sqlite3';
import { LIMITS, MB } from '../sandbox/limits.ts';
import type { Room } from '../sandbox/sql/protocol.ts';

/** A KV store is `kv:<id>` and a database `sql:<id>`, since one plugin may have had both. */
export type StoreName = `${'kv' | 'sql'}:${string}`;

export const KV_ROW_BYTES = 'octet_length(node_id) + octet_length(key) + octet_length(value_json)';

export function kvBytesByPlugin(connection: Sqlite.Database): [pluginId: string, bytes: number][] {
  const select = `SELECT plugin_id, sum(${KV_ROW_BYTES}) FROM state_plugin_kvs GROUP BY plugin_id`;
  return connection.prepare<[], [string, number]>(select).raw().all();
}

/** What all of a project's stores take. Data that is over the limit stays; it only cannot grow. */
export class DiskBudget {
  readonly #limitMb: () => number;
  readonly #measure: () => Map<StoreName, number>;
  #sizes: Map<StoreName, number> | undefined;

  constructor(limitMb: () => number, measure: () => Map<StoreName, number>) {
    this.#limitMb = limitMb;
    this.#measure = measure;
  }

  /** How large a store may become. */
  roomFor(store: StoreName): Room {
    this.#sizes ??= this.#measure();
    let bytes = this.#limitMb() * MB;
    for (const [other, size] of this.#sizes) if (other !== store) bytes -= size;
    if (bytes >= LIMITS.storeBytes)
      return { bytes: LIMITS.storeBytes, limit: `a plugin may keep ${LIMITS.storeBytes / MB} MiB` };
    const limit = `all plugins together may keep ${this.#limitMb()} MiB (\`sandbox.storesMb\`)`;
    return { bytes: Math.max(0, bytes), limit };
  }

  /** At most this; `refresh` makes it exact. */
  sizeOf(store: StoreName): number {
    this.#sizes ??= this.#measure();
    return this.#sizes.get(store) ?? 0;
  }

  note(store: StoreName, bytes: number): void {
    this.#sizes?.set(store, bytes);
  }

  /** Measures again at the next question, since other processes write and wipe stores too. */
  refresh(): void {
    this.#sizes = undefined;
  }
}
