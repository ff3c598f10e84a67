import { defineHook, type KvStore } from 'skill-map-host/sdk';

export default defineHook<KvStore, 'scan.completed'>({
  id: 'post-changes',
  version: '1.0.0',
  description: 'Posts to SLACK_WEBHOOK_URL when a scan finds another number of issues than was last posted.',
  triggers: ['scan.completed'],
  async on({ event, store, config, log }) {
    const url = process.env.SLACK_WEBHOOK_URL;
    if (!url) return log.info('SLACK_WEBHOOK_URL is not set, so nothing is posted.');
    const { nodesCount, issuesCount } = event.data.stats;
    const posted = await store.get<number>('issues');
    if (posted === issuesCount) return;
    // A project's settings give the name, and in Slack's markup `<!channel>` would call everyone.
    const name = String(config.name ?? 'skill-map')
      .replaceAll('&', '&amp;')
      .replaceAll('<', '&lt;')
      .replaceAll('>', '&gt;');
    const text = `${name}: issues ${posted === null ? '' : `${posted} → `}${issuesCount}, files ${nodesCount}`;
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ text }),
    });
    if (!response.ok) throw new Error(`Slack answered ${response.status}: ${await response.text()}`);
    // Only now, so that the next scan tries again after a failure.
    await store.set('issues', issuesCount);
  },
});
