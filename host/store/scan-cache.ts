import { type Database, query } from './database.ts';

/** What `--changed` remembers of each file. Rows written under another `cacheKey` count as absent. */
export function loadCache<Entry>(db: Database, cacheKey: string): Map<string, Entry> {
  const rows = db.all(query.selectFrom('scanCache').select(['path', 'recordJson']).where('cacheKey', '=', cacheKey));
  return new Map(rows.map(({ path, recordJson }) => [path, JSON.parse(recordJson)]));
}

/** Writes the entries that are not the very objects in `previous`. */
export function saveCache<Entry>(
  db: Database,
  cacheKey: string,
  entries: Map<string, Entry>,
  previous: Map<string, Entry>,
): void {
  if (previous.size === 0) db.run(query.deleteFrom('scanCache'));
  db.deleteWhereIn('scanCache', 'path', [...previous.keys().filter((path) => !entries.has(path))]);
  const changed = entries.entries().filter(([path, entry]) => previous.get(path) !== entry);
  db.put(
    'scanCache',
    changed.map(([path, entry]) => ({ path, cacheKey, recordJson: JSON.stringify(entry) })),
  );
}
