import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin, node, runFormatterOnGraph } from 'skill-map-host/testkit';
import formatter from './formatter.ts';

function titleCell(title) {
  const csv = runFormatterOnGraph(formatter, { context: { nodes: [node({ title })] } });
  return /"claude",(.*),,,0,0,0\r\n$/s.exec(csv)[1];
}

test('no cell can become a formula', () => {
  for (const title of ['=1+1', '+1', '-1', '@SUM(A1)', '  =1', '＝1', '\tx'])
    assert.equal(titleCell(title), `"'${title}"`);
  assert.equal(titleCell('a;=1\n@b'), `"a;'=1\n'@b"`);
});

test('other text stays as it is, with its quotes doubled', () => {
  assert.equal(titleCell('a = "b", c'), '"a = ""b"", c"');
});

test('formats a project', async (t) => {
  const plugin = await loadPlugin(new URL('.', import.meta.url), {
    files: { '=a.md': '---\nname: A\n---\n[gone](gone.md)\n' },
    settings: { scan: { tokenize: false } },
  });
  t.after(() => plugin.close());
  assert.deepEqual((await plugin.format('csv')).split('\r\n'), [
    'path,kind,provider,title,description,tokens,links_in,links_out,issues',
    `"'=a.md","note","markdown","A",,,0,1,1`,
    '',
  ]);
});
