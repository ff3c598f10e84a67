// Two plugins that count the scans, one in each kind of store.
import { plugin, probe } from './plugins.ts';

export const COUNTERS = {
  ...plugin(
    'by-key',
    {
      'main.js': probe(
        "const runs = (await ctx.store.get('runs')) + 1; await ctx.store.set('runs', runs); return runs;",
      ),
    },
    { storage: { mode: 'kv' } },
  ),
  ...plugin(
    'by-row',
    {
      'main.js': probe(
        "await ctx.store.write('runs', { note: 'it\\'s\\r\\x1b' }); return (await ctx.store.db.all('SELECT * FROM runs')).length;",
      ),
      'sql/1.sql': 'CREATE TABLE runs (note TEXT);',
    },
    { storage: { mode: 'dedicated', tables: ['runs'], migrations: ['sql/1.sql'] } },
  ),
};
