// On the marketplace corpus, community rules must find in the sandbox what they find under their own tools.
import { execFile } from 'node:child_process';
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { createProject, REPOSITORY } from '../support/project.ts';
import { engineOf, startRegistry } from '../support/registry.ts';
import { placesOf } from '../support/results.ts';
import { corpusProject } from '../support/shared.ts';

vi.setConfig({ testTimeout: 600_000 });

const PRESET = 'remark-preset-lint-recommended';
const installed = (path) => join(REPOSITORY, 'node_modules', path);
let registry;

beforeAll(async () => {
  registry = await startRegistry();
  registry.seed([PRESET, ...engineOf('markdownlint'), ...engineOf('remark')]);
});

/** Both tools report on stderr. */
const runTool = (cwd, ...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, args, { cwd, maxBuffer: 2 ** 28 }, (_error, _stdout, stderr) => resolve(stderr)),
  );

const fixWithCli2 = (cwd, paths) =>
  runTool(cwd, installed('markdownlint-cli2/markdownlint-cli2-bin.mjs'), '--fix', ...paths);

async function corpusWith(name) {
  const project = registry.serve(corpusProject());
  // Without the corpus's own configuration, every rule is on.
  project.remove('.markdownlint.json');
  const { code, stderr } = await project.sm('plugins', 'install', name);
  expect(code, stderr).toBe(0);
  return { root: project.root, found: placesOf(await project.scan(), name) };
}

function expectSame(ours, theirs, atLeast) {
  const [mine, other] = [ours, theirs].map((places) => Map.groupBy(places, (place) => place));
  const differing = [...new Set([...ours, ...theirs])].filter(
    (place) => mine.get(place)?.length !== other.get(place)?.length,
  );
  expect(differing.slice(0, 20), `${ours.length} against ${theirs.length}`).toEqual([]);
  expect(theirs.length).toBeGreaterThan(atLeast);
}

test('markdownlint agrees with markdownlint-cli2', async () => {
  const { root, found } = await corpusWith('markdownlint');
  const printed = await runTool(root, installed('markdownlint-cli2/markdownlint-cli2-bin.mjs'), '**/*.md');
  const theirs = [...printed.matchAll(/^(.+?\.md):(\d+)(?::\d+)? (?:error |warning )?(MD\d+)\//gm)];
  expectSame(
    found,
    theirs.map(([, path, line, rule]) => `${path}:${line} ${rule.toLowerCase()}`),
    1_000,
  );
});

test("markdownlint's fixes give the bytes of `markdownlint-cli2 --fix`, run until it settles", async () => {
  const corpus = corpusProject();
  corpus.remove('.markdownlint.json');
  const some = globSync('**/*.md', { cwd: corpus.root })
    .sort()
    .filter((_path, index) => index % 3 === 0);
  const texts = some.map(corpus.read);
  await fixWithCli2(corpus.root, some);
  // Most of the corpus has nothing to fix.
  const sample = texts.filter((text, index) => text !== corpus.read(some[index])).slice(0, 48);
  expect(sample.length).toBeGreaterThan(24);
  // As plain notes, where sm has no fixes of its own to add.
  const files = Object.fromEntries(sample.map((text, index) => [`note-${index}.md`, text]));
  files['crlf.md'] = '#Tea  \n* one\n+ two\n## Cups:\n\n\n\n```sh\nbrew\n```\nSee https://tea.test\t'.replaceAll(
    '\n',
    '\r\n',
  );
  const [ours, theirs] = [registry.serve(createProject(files)), createProject(files)];
  const bytesIn = ({ root }) =>
    Object.fromEntries(Object.keys(files).map((path) => [path, readFileSync(join(root, path), 'latin1')]));

  for (let before; JSON.stringify(bytesIn(theirs)) !== before; ) {
    before = JSON.stringify(bytesIn(theirs));
    await fixWithCli2(theirs.root, ['*.md']);
  }
  await ours.sm('plugins', 'install', 'markdownlint');
  const { stderr } = await ours.sm('lint', '--fix-from', 'markdownlint');

  expect(bytesIn(ours), stderr).toEqual(bytesIn(theirs));
  expect(ours.read('crlf.md')).toContain('* one\r\n* two\r\n\r\n## Cups\r\n\r\n```sh');
});

test('the recommended preset agrees with remark-cli', async () => {
  const { root, found } = await corpusWith(PRESET);
  const plugins = ['remark-frontmatter', PRESET].flatMap((name) => ['--use', installed(`${name}/index.js`)]);
  // A glob, because remark-cli does not look into hidden folders by itself.
  const files = ['.', '.*/**/*.md'];
  const printed = await runTool(root, installed('remark-cli/cli.js'), ...files, '--quiet', '--no-color', ...plugins);
  let path;
  const theirs = printed.split('\n').flatMap((row) => {
    if (row.endsWith('.md')) path = row;
    const [, line = 1, rule] = /^(?:(\d+):\S+)? +warning .* (\S+) +remark-lint$/.exec(row) ?? [];
    return rule ? `${path}:${line} ${rule}` : [];
  });
  expectSame(found, theirs, 100);
});
