import { defineHook, type KvStore } from 'skill-map-host/sdk';

// `ctx.store` is there because plugin.json declares `storage`.
export default defineHook<KvStore, 'scan.completed'>({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  triggers: ['scan.completed'],
  async on({ event, store, log }) {
    const now = event.data.stats.issuesCount;
    const before = await store.get<number>('issues');
    if (before !== null && now > before) log.warn(`Issues went up from ${before} to ${now}.`);
    await store.set('issues', now);
  },
});
