import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject, REPOSITORY } from '../support/project.ts';

const FILES = {
  '.claude/skills/tea/SKILL.md': skill('tea', 'Run /pour, then /pour again. [x](gone.md)'),
  '.claude/commands/pour.md': '',
  'a.md': '[t](.claude/skills/tea/SKILL.md)',
};

describe.concurrent('the contract', () => {
  test('stdout has the result, and stderr ends with the time unless --quiet', async () => {
    const project = createProject(FILES);
    expect(await project.sm('scan')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\.claude\/skills\/tea\/SKILL\.md:5 {2}warn {2}broken-ref/),
      stderr: expect.stringMatching(/^done in [\d.]+m?s\n$/),
    });
    expect((await project.sm('-q', 'list')).stderr).toBe('');
    expect(JSON.parse((await project.sm('list', { env: { SKILL_MAP_JSON: '1' } })).stdout)).toHaveLength(3);
    expect(await project.json('version')).toMatchObject({ spec: '0.16.0', dbSchema: 1 });
  });

  test.each([
    [['list'], 2, /Run `sm scan` first/],
    [['scan', '--all'], 2, /unknown option/],
    [['sacn'], 2, /Did you mean scan/],
    [['scan', 'absent'], 2, /no such folder/],
    [['list', '--limit', '0'], 2, /whole number/],
    [['config', 'get', 'scan.tokenise'], 5, /Did you mean `scan.tokenize`/],
    [['plugins', 'show', 'cor'], 5, /Did you mean `core`/],
    [['export', 'colour=red'], 2, /not a term of a query/],
  ])('sm %j fails with a message and no stack', async (args, code, says) => {
    const outcome = await createProject().sm(...args, '--json');
    expect(outcome).toMatchObject({ code, stderr: expect.stringMatching(says) });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
    expect(JSON.parse(outcome.stdout)).toMatchObject({
      ok: false,
      error: { code: expect.any(String), message: expect.any(String) },
    });
  });

  test('init sets a project up once, and a dry run touches nothing', async () => {
    const project = createProject(FILES);
    expect((await project.sm('init', '-n')).stdout).toContain('would create .skill-map/settings.json');
    expect(project.has('.skill-map')).toBe(false);
    expect((await project.sm('init')).stdout).toContain('3 nodes');
    expect(project.read('.skill-map/.gitignore')).toContain('skill-map.db');
    expect([(await project.sm('init')).code, (await project.sm('init', '--force', '--no-scan')).code]).toEqual([2, 0]);
  });

  test('list, show and export read the stored scan', async () => {
    const project = createProject(FILES);
    await project.sm('scan');
    const listed = async (...flags) => (await project.json('list', ...flags)).map(({ title }) => title);
    expect([
      await listed('--kind', 'command,note'),
      await listed('--issue'),
      await listed('--sort-by', 'tokens', '--limit', '2'),
    ]).toEqual([['pour', 'a'], ['tea'], ['tea', 'a']]);
    expect((await project.sm('show', './.claude/skills/tea/SKILL.md')).stdout).toMatch(
      /Links out \(3, 2 unique\)[\s\S]*sources: slash[\s\S]*Links in \(1\)[\s\S]*Issues \(1\)/,
    );
    expect(await project.sm('show', 'b.md')).toMatchObject({ code: 5 });
    const slice = await project.json('export', 'kind=skill,command path=.claude/**');
    expect([slice.nodes.length, slice.links.length, slice.issues.length]).toEqual([2, 2, 1]);
    expect((await project.sm('export', 'has=issues', '--format', 'md')).stdout).toContain('## Nodes (1)');
  });

  test('the tutorial is written once, and its skill is valid', async () => {
    const project = createProject();
    expect([(await project.sm('tutorial')).code, (await project.sm('tutorial')).code]).toEqual([0, 2]);
    project.write({ '.claude/skills/sm-tutorial/SKILL.md': project.read('sm-tutorial.md') });
    expect((await project.scan()).issues).toEqual([]);
  });

  test('our own conformance cases hold, and a case that does not is reported', async () => {
    const project = createProject({
      'suite/cases/a.json': {
        id: 'a',
        invoke: { verb: 'version', flags: ['--json'] },
        assertions: [{ type: 'json-path', path: '$.spec', equals: '9' }],
      },
    });
    expect((await project.json('conformance', 'run')).cases.map(({ failures }) => failures)).toEqual(Array(6).fill([]));
    expect(await project.sm('conformance', 'run', '--suite', 'suite')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('$.spec is "0.16.0"'),
    });
  });
});

describe.concurrent('help', () => {
  test('groups the verbs, with the daily ones first and the options last', async () => {
    const { stdout } = await createProject().sm('--help');
    expect(stdout.match(/^\S.*:\n +\S+/gm).map((start) => start.replace(/\s+/g, ' '))).toEqual([
      'Check a project: lint',
      'Explore the graph: list',
      'Run actions and agents: actions',
      'Set up and look after sm: init',
      'Options: --version',
    ]);
  });

  test('describes every verb as JSON', async () => {
    const { verbs } = JSON.parse((await createProject().sm('help', '--format', 'json')).stdout);
    expect(verbs.find(({ name }) => name === 'job').subcommands[0]).toMatchObject({
      name: 'submit',
      exitCodes: [0, 1, 2, 3, 5],
    });
  });

  test('is what docs/cli.md holds; `npm run docs` renews it', async () => {
    expect((await createProject().sm('help', '--format', 'md')).stdout).toBe(
      readFileSync(join(REPOSITORY, 'docs/cli.md'), 'utf8'),
    );
  });

  test('completes verbs and flags in bash', async () => {
    const script = (await createProject().sm('completion', 'bash')).stdout;
    const complete = (...words) =>
      execFileSync('bash', [
        '-c',
        `${script}\nCOMP_WORDS=(sm ${words.join(' ')}); COMP_CWORD=${words.length}; _sm; echo "\${COMPREPLY[*]}"`,
      ])
        .toString()
        .trim();
    expect([complete('pl'), complete('-g', 'plugins', 'gr'), complete('scan', '--ch')]).toEqual([
      'plugins',
      'grant',
      '--changed',
    ]);
  });
});

describe.concurrent('settings', () => {
  test('each layer wins over the one below', async () => {
    const project = createProject();
    const shown = (env = {}) => project.json('config', 'show', 'jobs.ttlSeconds', '--source', { env });
    expect(await shown()).toEqual({ value: 3600, source: 'default' });
    for (const [index, [source, ...flags]] of [
      ['global', '-g'],
      ['global-local', '-g', '--local'],
      ['project'],
      ['project-local', '--local'],
    ].entries()) {
      await project.sm('config', 'set', 'jobs.ttlSeconds', String(index + 1), ...flags);
      expect(await shown()).toEqual({ value: index + 1, source });
    }
    expect(await shown({ SKILL_MAP_JOBS_TTL_SECONDS: '9' })).toEqual({ value: 9, source: 'env' });
    await project.sm('config', 'reset', 'jobs.ttlSeconds', '--local');
    expect(await shown()).toEqual({ value: 3, source: 'project' });
  });

  test('a flag wins over the environment', async () => {
    const project = createProject({ 'a.md': '' });
    expect((await project.scan({ env: { SKILL_MAP_SCAN_TOKENIZE: '1' } })).nodes[0]).not.toHaveProperty('tokens');
  });

  test('set checks the value and the scope, and keeps keys that it does not know', async () => {
    const project = createProject({ '.skill-map/settings.json': { fromTheFuture: 1 } });
    expect(await project.sm('config', 'set', 'scan.strict', 'often')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('must be boolean'),
    });
    expect(await project.sm('config', 'set', 'jobs.runner', 'llm')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Pass -g'),
    });
    await project.sm('config', 'set', 'ignore', 'drafts/');
    expect(JSON.parse(project.read('.skill-map/settings.json'))).toEqual({ fromTheFuture: 1, ignore: ['drafts/'] });
  });

  test.each([
    [Buffer.from('\uFEFF{ "scan": { "strict": true } }', 'utf16le'), 0, /^$/],
    ['{\n"scan": { "strict": true },\n}', 2, /settings\.json:2: JSON does not allow a trailing comma/],
    ['{\n/* mine */ }', 2, /settings\.json:2: JSON does not allow a comment/],
    ['{\n\n"scan": { "strict": "yes" } }', 2, /settings\.json:3: `scan.strict` must be boolean/],
    [
      '{\n"scan": { "strict": true, "tokenise": false } }',
      0,
      /settings\.json:2: .* is ignored\. Did you mean `tokenize`/,
    ],
  ])('a settings file is read or named at its line: %#', async (content, code, says) => {
    const outcome = await createProject({ '.skill-map/settings.json': content }).sm('config', 'get', 'scan.strict');
    expect(outcome).toEqual({ code, stdout: code === 0 ? 'true\n' : '', stderr: expect.stringMatching(says) });
  });
});
