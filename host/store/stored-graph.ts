import type { Statement } from 'better-sqlite3';
import type { Link } from '../../spec/index.ts';
import type { Database } from './database.ts';

/** Reads for walking the graph. A walk makes thousands, so they skip the query builder. */
export class StoredGraph {
  readonly #kinds = new Map<string, string | undefined>();
  readonly #incoming = new Map<string, Link[]>();
  readonly #kind: Statement;
  readonly #tokens: Statement;
  readonly #from: Statement;
  readonly #to: Statement;

  constructor({ connection }: Database) {
    const column = (sql: string) => connection.prepare(sql).pluck();
    this.#kind = column('SELECT kind FROM scan_nodes WHERE path = ?');
    this.#tokens = column("SELECT node_json ->> '$.tokens.total' FROM scan_nodes WHERE path = ?");
    this.#from = column('SELECT link_json FROM scan_links WHERE source_path = ? ORDER BY position');
    // The `+` makes SQLite sort the few matches, and not visit every row in the order of its key.
    this.#to = column(
      'SELECT link_json FROM scan_links WHERE target_path IN (SELECT value FROM json_each(?)) ORDER BY +source_path, position',
    );
  }

  /** Undefined for a path that is no node. */
  kindOf(path: string): string | undefined {
    if (!this.#kinds.has(path)) this.#kinds.set(path, this.#kind.get(path) as string | undefined);
    return this.#kinds.get(path);
  }

  tokensOf(path: string): number | null {
    return (this.#tokens.get(path) as number | null | undefined) ?? null;
  }

  linksFrom(path: string): Link[] {
    return this.#from.all(path).map((json) => JSON.parse(json as string));
  }

  /** Targets have no index, so each call reads the whole table: ask for many at once. */
  linksTo(paths: string[]): Link[] {
    const unknown = paths.filter((path) => !this.#incoming.has(path));
    for (const path of unknown) this.#incoming.set(path, []);
    for (const json of unknown.length > 0 ? this.#to.all(JSON.stringify(unknown)) : []) {
      const link: Link = JSON.parse(json as string);
      this.#incoming.get(link.target)?.push(link);
    }
    return paths.flatMap((path) => this.#incoming.get(path) ?? []);
  }
}
