import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/cl100k_base';
import { beforeAll, describe, expect, test } from 'vitest';
import { decodeText } from '../../host/text/decode.ts';
import { splitFrontmatter } from '../../sdk/internal/parse/frontmatter.ts';
import { createProject } from '../support/project.ts';
import { timeless } from '../support/results.ts';
import { SAFE } from '../support/runner.ts';
import { corpusProject, readShared, referenceErrors, SHARED } from '../support/shared.ts';

describe('on the marketplace corpus', () => {
  const project = corpusProject();
  let result;
  beforeAll(async () => {
    result = await project.json('scan');
  });

  test('the scan has every node and validates, through a pipe', () => {
    const count = (kind) => result.nodes.filter((node) => node.kind === kind).length;
    expect([result.nodes.length, count('skill'), count('agent'), count('command')]).toEqual([950, 181, 202, 105]);
    expect(referenceErrors('scan-result', result)).toEqual([]);
  });

  test('exactly the links that are missing are reported, among few issues', () => {
    const missing = readShared('corpus/marketplace.links.json').filter((link) => link.expect === 'missing');
    const isLink = ({ linkIndices }) => result.links[linkIndices[0]].sources.includes('links');
    const broken = result.issues.filter(({ ruleId, severity }) => ruleId === 'broken-ref' && severity === 'warn');
    expect(missing).toHaveLength(16);
    expect(
      broken
        .filter(isLink)
        .map(({ nodeIds, data }) => `${nodeIds[0]}:${data.line}`)
        .sort(),
    ).toEqual(missing.map(({ path, line }) => `${path}:${line}`).sort());
    expect(broken.filter(({ data }) => /^(references|assets)\//.test(data.target))).toHaveLength(10);
    expect(result.issues.filter(({ severity }) => severity !== 'info').length).toBeLessThanOrEqual(80);
  });

  test('token counts equal those of gpt-tokenizer', () => {
    const nodes = result.nodes.filter(({ kind }) => kind !== 'manifest');
    const expected = nodes.map(({ path }) =>
      countTokens(splitFrontmatter(decodeText(readFileSync(join(project.root, path)))).body, {
        disallowedSpecial: new Set(),
      }),
    );
    expect(nodes.map(({ tokens }) => tokens.body)).toEqual(expected);
  });

  test('--changed and the stored result equal the full scan', async () => {
    expect(timeless(await project.json('scan', '--changed'))).toEqual(timeless(result));
    const { nodes, links, issues } = result;
    expect(await project.json('graph')).toEqual({ nodes, links, issues });
  });

  test('the security scanner reports only real downloads that are run', async () => {
    expect((await project.sm('job', 'submit', 'security-scan', '--all', '--run')).code).toBe(0);
    const excerpts = (await project.json('findings')).map(({ finding }) => finding.locations[0].raw);
    expect(excerpts).toEqual(Array(4).fill(expect.stringMatching(/^(curl|irm) .*https:.*\| (sudo )?(sh|bash|iex)$/)));
  });
});

test("the spec's five conformance cases hold", async () => {
  const { cases } = await createProject().json(
    'conformance',
    'run',
    '--suite',
    join(SHARED, 'reference/skill-map/conformance'),
  );
  expect(cases.map(({ failures }) => failures)).toEqual(Array(5).fill([]));
});

test('plugins, jobs, history, stats and summaries match the published schemas', async () => {
  const kinds = {
    skill: 'skills/s.md',
    agent: 'agents/a.md',
    command: 'commands/c.md',
    hook: 'hooks/h.md',
    note: 'n.md',
  };
  const project = createProject(
    Object.fromEntries(Object.values(kinds).map((path) => [path, `---\nname: x${path[0]}\ndescription: y\n---\n`])),
  );
  await project.scan();
  for (const [kind, path] of Object.entries(kinds)) {
    expect(referenceErrors('job', await project.json('job', 'submit', `${kind}-summarizer`, '-n', path))).toEqual([]);
    const { id, nonce } = await project.json('job', 'claim');
    // A report with every field that the published schema has must be accepted.
    const { properties } = readShared(`reference/skill-map/schemas/summaries/${kind}.schema.json`);
    const filled = Object.entries(properties).map(([key, { type }]) => [
      key,
      { string: 'x', array: [], boolean: true }[type],
    ]);
    await project.sm('record', '--id', id, '--nonce', nonce, '--status', 'completed', '--report', '-', {
      input: JSON.stringify({ ...Object.fromEntries(filled), ...SAFE }),
    });
    expect(referenceErrors(`summaries/${kind}`, (await project.json('show', path)).summary.report)).toEqual([]);
  }
  await project.sm('job', 'submit', 'security-scan', '-n', 'n.md');
  await project.sm('job', 'cancel', '--all');
  expect((await project.json('job', 'list')).map((job) => referenceErrors('job', job))).toEqual(Array(6).fill([]));
  expect((await project.json('history')).map((record) => referenceErrors('execution-record', record))).toEqual(
    Array(6).fill([]),
  );
  expect(referenceErrors('history-stats', await project.json('history', 'stats', '--period', 'week'))).toEqual([]);
  // `tags` is our addition to the manifest.
  const plugins = (await project.json('plugins', 'list')).filter(({ manifest }) => !manifest.tags);
  expect(referenceErrors('plugins-registry', { schemaVersion: 1, plugins })).toEqual([]);
});
