import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin, runExtractorOnFixture } from 'skill-map-host/testkit';
import extractor from './extractor.ts';

test('finds a link in prose and not in code', async () => {
  const { links } = await runExtractorOnFixture(extractor, { body: 'First see: setup.md, not `see: code.md`.' });
  assert.deepEqual(
    links.map((link) => link.target),
    ['setup.md'],
  );
});

test('in the sandbox, the link leads to the file beside it', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), {
    files: { 'notes/start.md': 'see: setup.md\n', 'notes/setup.md': '# Setup\n' },
  });
  t.after(() => plugin.close());
  const { links } = await plugin.scan();
  assert.deepEqual(
    links.map((link) => link.target),
    ['notes/setup.md'],
  );
});
