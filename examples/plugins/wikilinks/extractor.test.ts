import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkDeterminism, loadPlugin, runExtractorOnFixture } from 'skill-map-host/testkit';
import extractor from './extractor.ts';

const folder = new URL('.', import.meta.url);
const files = {
  'index.md': '[[Setup#Install]]\n[[Setup#Missing]]\n[[Nowhere]]\n',
  'deep/down/Setup.md': '# Install\n',
};

test('takes the note out of labels and headings, and leaves code alone', async () => {
  const body = '[[One]] [[Two|second]] [[Three#Part]] `[[code]]` \\[[escaped]] [[ -f file ]] [[#Own heading]]';
  const { links } = await runExtractorOnFixture(extractor, { body });
  assert.deepEqual(
    links.map((link) => link.target),
    ['One', 'Two', 'Three'],
  );
});

test('stands back in a vault', async () => {
  const { links } = await runExtractorOnFixture(extractor, { body: '[[One]]', context: { inSearchRoot: true } });
  assert.deepEqual(links, []);
});

test('finds a note in any folder, and a missing note or heading is reported', async (t) => {
  const plugin = await loadPlugin(folder, { files });
  t.after(() => plugin.close());
  const { links, issues } = await plugin.scan();
  assert.equal(links[0].target, 'deep/down/Setup.md');
  assert.deepEqual(
    issues.map((issue) => `${issue.ruleId}:${issue.data.line}`),
    ['broken-ref:2', 'broken-ref:3'],
  );
});

test('does not depend on the order of files', () => checkDeterminism(folder, { files }));
