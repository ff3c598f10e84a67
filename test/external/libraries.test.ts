// Widely used libraries that were written for Node must give in a plugin what they give in Node.
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { copyLibraries } from '../support/libraries.ts';
import { plugin, probe, probed } from '../support/plugins.ts';
import { createProject, REPOSITORY } from '../support/project.ts';
import { installOnce } from '../support/scratch-install.ts';

const VERSIONS = {
  'gray-matter': '4.0.3',
  qs: '6.17.2',
  postcss: '8.5.35',
  pluralize: '8.0.0',
  alex: '11.0.1',
  '@secretlint/core': '12.0.0',
  '@secretlint/secretlint-rule-preset-recommend': '12.0.0',
};
const SPECS = Object.entries(VERSIONS).map(([name, version]) => `${name}@${version}`);
const FOLDER = join(REPOSITORY, 'node_modules', '.cache', `libraries-${hash('sha1', SPECS.join()).slice(0, 8)}`);

beforeAll(() => installOnce(FOLDER, SPECS), 600_000);

test.each([
  [
    'gray-matter',
    "import matter from 'gray-matter';",
    "return matter('---\\ntea: [oolong]\\n---\\nBody').data;",
    'oolong',
  ],
  ['qs', "import qs from 'qs';", "return [qs.parse('a[b]=oolong'), qs.stringify({ a: [1, 'é'] })];", 'oolong'],
  [
    'postcss',
    "import postcss from 'postcss';",
    `const shout = { postcssPlugin: 'shout', Declaration: (rule) => { rule.value = rule.value.toUpperCase(); } };
    return (await postcss([shout]).process('a { color: red }', { from: undefined })).css;`,
    'RED',
  ],
  ['pluralize', "import pluralize from 'pluralize';", "return pluralize('leaf', 2, true);", 'leaves'],
  [
    'alex',
    "import { markdown } from 'alex';",
    "return markdown('Ask the chairman &amp; *his* crew.').messages.map(({ ruleId, column }) => [ruleId, column]);",
    'chairman',
  ],
  [
    'secretlint',
    "import { lintSource } from '@secretlint/core'; import { creator } from '@secretlint/secretlint-rule-preset-recommend';",
    `const source = { filePath: 'a.md', ext: '.md', contentType: 'text', content: 'See https://someone:' + 'Zq8vLm2x@tea.test/' };
    const { messages } = await lintSource({ source, options: { config: { rules: [{ id: 'preset', rule: creator }] } } });
    return messages.map(({ messageId, range }) => [messageId, range]);`,
    'BasicAuth',
  ],
])('%s works in a plugin, also when that is packed', async (_name, imports, body, sign) => {
  const author = createProject(plugin('lab', { 'main.js': `${imports}\n${probe(body)}` }));
  const cwd = join(author.root, '.skill-map/plugins/lab');
  copyLibraries(
    Object.keys(VERSIONS).filter((name) => imports.includes(`'${name}'`)),
    cwd,
    FOLDER,
  );
  const script = `${imports} console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const inNode = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' });
  expect(inNode).toContain(sign);

  const { stdout, stderr } = await author.sm('scan', '--json');
  expect(probed(JSON.parse(stdout)), stderr).toEqual(JSON.parse(inNode));
  const user = createProject();
  await user.sm('plugins', 'install', (await author.json('plugins', 'pack', 'lab')).path, '--yes');
  expect(probed(await user.scan())).toEqual(JSON.parse(inNode));
});
