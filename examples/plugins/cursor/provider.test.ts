import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadPlugin, runProviderOnFile } from 'skill-map-host/testkit';
import { parseRule } from './parse-rule.ts';
import provider from './provider.ts';

async function scan(t, files) {
  const plugin = await loadPlugin(new URL('.', import.meta.url), { files });
  t.after(() => plugin.close());
  return plugin.scan();
}

test('a rule belongs to the folder that holds its .cursor', async () => {
  const claim = await runProviderOnFile(provider, { path: 'web/.cursor/rules/ui/react.mdc' });
  assert.deepEqual(claim.names, [{ name: '@react', scope: 'web' }]);
  assert.equal(await runProviderOnFile(provider, { path: 'docs/react.mdc' }), null);
});

test('reads the frontmatter that Cursor writes, and follows links from the root', async (t) => {
  const { nodes, links, issues } = await scan(t, {
    '.cursor/rules/style.mdc':
      '---\ndescription:\nglobs: *.ts,*.tsx\nalwaysApply: false\n---\nSee [the guide](docs/guide.md).\n',
    'docs/guide.md': '# Guide\n',
  });
  assert.equal(nodes[0].kind, 'rule');
  assert.equal(nodes[0].frontmatter.globs, '*.ts,*.tsx');
  assert.deepEqual(
    links.map((link) => link.target),
    ['docs/guide.md'],
  );
  assert.deepEqual(issues, []);
});

test('takes globs as a list too', () => {
  for (const globs of ['["*.ts", "{a,b}/**"]', '\n  - "*.ts"\n  - {a,b}/**'])
    assert.deepEqual(parseRule(`---\nglobs: ${globs}\n---\n`).frontmatter.globs, ['*.ts', '{a,b}/**']);
});

test('reports a misspelled key and a wrong value', async (t) => {
  const { issues } = await scan(t, { '.cursor/rules/style.mdc': '---\nglob: src/**\nalwaysApply: sometimes\n---\n' });
  assert.deepEqual(
    issues.map((issue) => issue.ruleId),
    ['unknown-field', 'frontmatter-invalid'],
  );
});
