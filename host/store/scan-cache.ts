// What scans have learnt of a project. It is kept in the user's home, where no repository can ship one that hides an issue.
import { existsSync, mkdirSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { attempt } from '../../sdk/internal/values.ts';
import { errorCode } from '../errors.ts';
import type { Layout } from '../files/layout.ts';
import { cacheKey } from '../text/hash.ts';
import { connect } from './open.ts';
import { removeSqliteFile } from './sqlite-files.ts';

/** A change to it needs a new folder. Records are of files, by path; notes are of the whole, by name. */
const FOLDER = 'scans-1';
const SCHEMA = ['records', 'notes']
  .map((table) => `CREATE TABLE IF NOT EXISTS ${table} (name TEXT PRIMARY KEY, key TEXT NOT NULL, json TEXT NOT NULL)`)
  .join(';');
const PROJECTS_KEPT = 50;
const WAIT_FOR_OTHERS_MS = 2_000;

type Table = 'records' | 'notes';

/** A row that was written under another key counts as absent. So does all of a cache that cannot be used. */
export class ScanCache {
  readonly #path: string;
  #connection: Sqlite.Database | undefined;

  constructor(layout: Layout) {
    this.#path = layout.userPath('cache', FOLDER, `${cacheKey(layout.root)}.db`);
  }

  records<Entry>(key: string): Map<string, Entry> {
    const entries = this.#read((db) => {
      const rows = db.prepare<[string], [string, string]>('SELECT name, json FROM records WHERE key = ?').raw();
      return new Map<string, Entry>(Iterator.from(rows.iterate(key)).map(([path, json]) => [path, JSON.parse(json)]));
    });
    return entries ?? new Map();
  }

  hasRecords(key: string): boolean {
    return this.#read((db) => db.prepare('SELECT 1 FROM records WHERE key = ?').get(key)) !== undefined;
  }

  note<Value>(name: string, key: string): Value | undefined {
    return this.#read((db) => {
      const json = db.prepare('SELECT json FROM notes WHERE name = ? AND key = ?').pluck().get(name, key);
      return typeof json === 'string' ? JSON.parse(json) : undefined;
    });
  }

  /** Writes the entries that are not the very objects in `previous`. */
  saveRecords<Entry>(key: string, entries: Map<string, Entry>, previous: Map<string, Entry>): void {
    const changed = [...entries].filter(([path, entry]) => previous.get(path) !== entry);
    const gone = [...previous.keys().filter((path) => !entries.has(path))];
    if (changed.length + gone.length === 0) return;
    this.#write((db) => {
      if (previous.size === 0) db.exec('DELETE FROM records');
      db.prepare('DELETE FROM records WHERE name IN (SELECT value FROM json_each(?))').run(JSON.stringify(gone));
      put(db, 'records', key, changed);
    });
  }

  saveNotes(key: string, notes: Record<string, unknown>): void {
    this.#write((db) => put(db, 'notes', key, Object.entries(notes)));
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  #read<Value>(work: (db: Sqlite.Database) => Value): Value | undefined {
    return existsSync(this.#path) ? this.#try(() => work(this.#open())) : undefined;
  }

  #write(work: (db: Sqlite.Database) => void): void {
    this.#try(() => {
      if (!existsSync(this.#path)) this.#makeRoom();
      const db = this.#open();
      db.transaction(() => work(db.exec(SCHEMA))).immediate();
    });
  }

  #try<Value>(work: () => Value): Value | undefined {
    try {
      return work();
    } catch (error) {
      this.close();
      if (error instanceof SyntaxError || /^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error) ?? ''))
        attempt(() => removeSqliteFile(this.#path));
      return undefined;
    }
  }

  #open(): Sqlite.Database {
    if (this.#connection) return this.#connection;
    this.#connection = connect(this.#path, { timeout: WAIT_FOR_OTHERS_MS });
    // The journal still undoes what a killed process left half written.
    this.#connection.pragma('synchronous = OFF');
    attempt(() => utimesSync(this.#path, new Date(), new Date()));
    return this.#connection;
  }

  /** Forgets the projects that were scanned longest ago. */
  #makeRoom(): void {
    this.close();
    const folder = dirname(this.#path);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const others = readdirSync(folder)
      .filter((name) => name.endsWith('.db'))
      .map((name) => ({ path: join(folder, name), usedAt: attempt(() => statSync(join(folder, name)).mtimeMs) ?? 0 }));
    for (const { path } of others.sort((a, b) => b.usedAt - a.usedAt).slice(PROJECTS_KEPT - 1)) removeSqliteFile(path);
  }
}

function put(db: Sqlite.Database, table: Table, key: string, rows: [string, unknown][]): void {
  const statement = db.prepare(`INSERT OR REPLACE INTO ${table} VALUES (?, ?, ?)`);
  for (const [name, value] of rows) statement.run(name, key, JSON.stringify(value));
}
