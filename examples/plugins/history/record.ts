import { type DedicatedStore, defineHook } from 'skill-map-host/sdk';

const ROWS_KEPT = 1000;

export default defineHook<DedicatedStore, 'scan.completed'>({
  id: 'record',
  version: '1.0.0',
  description: 'Adds a row for each scan whose counts differ from those of the one before.',
  triggers: ['scan.completed'],
  async on({ event, store }) {
    const { nodesCount: nodes, linksCount: links, issuesCount: issues } = event.data.stats;
    await store.db.transaction(async (db) => {
      const last = await db.get('SELECT nodes, links, issues FROM scans ORDER BY id DESC LIMIT 1');
      if (last?.nodes === nodes && last.links === links && last.issues === issues) return;
      await store.write('scans', { scanned_at: event.timestamp, nodes, links, issues });
      await db.run('DELETE FROM scans WHERE id <= (SELECT max(id) FROM scans) - ?', [ROWS_KEPT]);
    });
  },
});
