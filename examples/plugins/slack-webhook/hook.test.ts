import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin } from 'skill-map-host/testkit';

const SLACK_WEBHOOK_URL = 'https://hooks.slack.com/services/not-a-real-hook';

async function load(t, options = {}) {
  const plugin = await loadPlugin(new URL('.', import.meta.url), {
    files: { 'a.md': '# A\n' },
    env: { SLACK_WEBHOOK_URL },
    fetch: () => new Response('ok'),
    ...options,
  });
  t.after(() => plugin.close());
  return plugin;
}

test('posts at first, and then only on a change', async (t) => {
  const plugin = await load(t, { config: { name: '<docs>' } });
  await plugin.scan();
  await plugin.scan();
  await plugin.write({ 'a.md': '[gone](gone.md)\n' });
  await plugin.scan();
  assert.equal(plugin.requests[0].url, SLACK_WEBHOOK_URL);
  assert.deepEqual(
    plugin.requests.map(({ body }) => JSON.parse(body).text),
    ['&lt;docs&gt;: issues 0, files 1', '&lt;docs&gt;: issues 0 → 1, files 1'],
  );
});

test('remembers nothing when Slack refuses', async (t) => {
  const plugin = await load(t, { fetch: () => new Response('no_service', { status: 404 }) });
  await assert.rejects(plugin.scan(), /404: no_service/);
  assert.deepEqual(await plugin.entries(), []);
});

test('posts nothing without the variable', async (t) => {
  const plugin = await load(t, { grants: { network: ['hooks.slack.com'] } });
  await plugin.scan();
  assert.deepEqual(plugin.requests, []);
});

test('cannot post to another host', async (t) => {
  const plugin = await load(t, { env: { SLACK_WEBHOOK_URL: 'https://elsewhere.example/hook' } });
  await assert.rejects(plugin.scan(), /not in `security.network`/);
});
