import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { extractor, formatter, hook, plugin, probe, probed, provider, skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { issuesOf, kindsOf, linksOf } from '../support/results.ts';

const pathsOf = ({ nodes }) => nodes.map(({ path }) => path);

describe.concurrent('extensions', () => {
  test('an extractor sees its scope and its kinds, and its facts stay beside the node', async () => {
    const sees =
      'ctx.enrichNode({ saw: [ctx.body, ctx.frontmatter, ctx.prose, ctx.headings, ctx.links, ctx.config] }); ctx.enrichNode({ title: "Enriched" });';
    const extensions = Object.fromEntries(
      ['body', 'frontmatter'].map((scope) => [
        `${scope}.js`,
        extractor(sees, { id: scope, scope, applicableKinds: ['note'] }),
      ]),
    );
    const project = createProject({
      'a.md': '---\nname: a\n---\n# H\n`c` [l](a.md)',
      '.claude/commands/c.md': '',
      '.skill-map/settings.json': { plugins: { lab: { config: { depth: 2 } } } },
      ...plugin('lab', extensions),
    });
    expect((await project.scan()).nodes[1].title).toBe('a');
    const { enrichments } = await project.json('show', 'a.md');
    expect(enrichments.map(({ value }) => value)).toEqual([
      {
        title: 'Enriched',
        saw: [
          '# H\n`c` [l](a.md)',
          {},
          '# H\n    [l](a.md)',
          [{ depth: 1, text: 'H', offset: 0 }],
          [{ href: 'a.md', image: false, offset: 8 }],
          { depth: 2 },
        ],
      },
      { title: 'Enriched', saw: ['', { name: 'a' }, '', [], [], { depth: 2 }] },
    ]);
    expect((await project.json('show', '.claude/commands/c.md')).enrichments).toEqual([]);
  });

  test('links at one place merge when extractors agree, and conflict when they do not', async () => {
    const emits = (id, kind) =>
      extractor(`if (ctx.body) ctx.emitLink({ target: 'b.md', kind: '${kind}', location: ctx.locate(0) });`, {
        id,
        emitsLinkKinds: [kind],
      });
    const project = createProject({
      'a.md': '---\nname: a\n---\n[b](b.md)',
      'b.md': '',
      ...plugin('lab', { 'same.js': emits('same', 'references'), 'other.js': emits('other', 'invokes') }),
    });
    const { links, issues } = await project.scan();
    expect(links.map(({ kind, sources, location }) => [kind, sources, location])).toEqual([
      ['invokes', ['other'], { line: 4, column: 1, offset: 16 }],
      ['references', ['links', 'same'], { line: 4, column: 1, offset: 16 }],
    ]);
    expect(issues).toMatchObject([{ ruleId: 'link-conflict', nodeIds: ['a.md', 'b.md'], data: { line: 4 } }]);
  });

  test('metadata links nodes, and marks the one that is superseded', async () => {
    const result = await createProject({
      'new.md':
        '---\nmetadata:\n  supersedes: [old.md]\n  related:\n    - gone.md\n  requires: [some-tool]\n---\n[old](old.md)',
      'old.md': '',
    }).scan();
    expect(linksOf(result)).toEqual([
      'new.md supersedes old.md',
      'new.md references gone.md',
      'new.md references old.md',
    ]);
    expect(issuesOf(result)).toEqual([
      'new.md:5 broken-ref: gone.md does not exist',
      'old.md:1 superseded: superseded by new.md',
    ]);
  });

  test('a rule can read any body and ask what exists', async () => {
    const body = `return [await ctx.readBody('a.md'), await ctx.bodyLine('a.md'), ...await Promise.all([['run.sh'], ['gone'], ['a.md', 'hot-water'], ['a.md', 'cold'], ['../']].map((args) => ctx.exists(...args)))];`;
    const result = await createProject({
      'a.md': '---\na: 1\n---\n# Hot water',
      'run.sh': '',
      ...plugin('lab', { 'main.js': probe(body) }),
    }).scan();
    expect(probed(result)).toEqual(['# Hot water', 4, true, false, true, false, false]);
  });

  test('a firm claim beats a fallback, and two firm claims leave the file out', async () => {
    const body =
      "return /^(recipes|\\.claude)/.test(path) ? { kind: 'recipe', names: [{ name: '/' + frontmatter.dish }] } : null;";
    const schema = {
      allOf: [{ $ref: 'https://skill-map.dev/spec/v0/frontmatter/base.schema.json' }],
      required: ['dish'],
    };
    const files = {
      'recipes/a.md': '---\ndish: scones\nname: 3\n---\n',
      '.claude/commands/c.md': '',
      'b.md': 'Try /scones.',
    };
    const result = await createProject({ ...files, ...plugin('lab', { 'main.js': provider(body, schema) }) }).scan();
    expect(kindsOf(result)).toEqual({ 'b.md': 'markdown note', 'recipes/a.md': 'kitchen recipe' });
    expect(linksOf(result)).toEqual(['b.md invokes recipes/a.md']);
    expect(issuesOf(result)).toEqual([
      expect.stringMatching(/^\.claude\/commands\/c\.md: provider-ambiguous: claude\/claude and lab\/kitchen/),
      'recipes/a.md:3 frontmatter-invalid: `name` must be string',
    ]);
    expect(result.stats).toMatchObject({ filesWalked: 3, filesSkipped: 1 });
  });

  test('hooks hear the scan in order, through their filter, and not in a dry run', async () => {
    const says =
      "console.warn('heard', ctx.event.type, ctx.event.data.extractorId ?? ctx.event.data.ruleId ?? ctx.event.data.stats?.nodesCount ?? ctx.event.data.roots);";
    const project = createProject({
      'a.md': '',
      ...plugin('lab', {
        'ends.js': hook(says, { id: 'ends', triggers: ['scan.completed', 'scan.started'] }),
        'extractor.js': hook(says, {
          id: 'extractor',
          triggers: ['extractor.completed'],
          filter: { extractorId: 'claude/slash' },
        }),
        'rule.js': hook(says, { id: 'rule', triggers: ['rule.completed'], filter: { ruleId: 'core/superseded' } }),
      }),
    });
    expect((await project.sm('scan', '--dry-run')).stderr).not.toContain('heard');
    expect(readdirSync(join(project.root, '.skill-map'))).toEqual(['plugins']);
    expect((await project.sm('scan')).stderr.match(/(?<=heard ).*/g)).toEqual([
      'scan.started ["."]',
      'extractor.completed claude/slash',
      'rule.completed core/superseded',
      'scan.completed 1',
    ]);
  });

  test('a hook that fails at the very end is still in the stored result', async () => {
    const project = createProject(plugin('lab', { 'main.js': hook("throw new Error('late');") }));
    const { issues } = await project.scan();
    expect(issues).toMatchObject([
      { ruleId: 'plugin-failed', severity: 'warn', data: { plugin: 'lab', reason: 'error' } },
    ]);
    expect(await project.json('check')).toEqual(issues);
    expect((await project.sm('check', '--strict')).code).toBe(1);
  });

  test("a plugin's formatter is a format, and its failure is an error", async () => {
    const files = {
      'a.js': formatter('return `${ctx.nodes.length} node\\x1b[31m`;'),
      'b.js': formatter('return 1;', { id: 'b', formatId: 'bad' }),
    };
    const project = createProject({ 'a.md': '', ...plugin('lab', files) });
    await project.scan();
    expect((await project.sm('graph', '--format', 'custom')).stdout).toBe('1 node\n');
    expect(await project.sm('graph', '--format', 'bad')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('must return a string'),
    });
    expect(await project.sm('graph', '--format', 'mermad')).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('Did you mean `mermaid`'),
    });
  });
});

describe.concurrent('the walk', () => {
  test('honours .gitignore, .skillmapignore and the ignore setting', async () => {
    const notes = [
      'keep.md',
      'built/a.md',
      'sub/local.md',
      'local.md',
      'sub/x.tmp.md',
      'sub/wanted.tmp.md',
      'drafts/d.md',
      'old/o.md',
      'node_modules/m/r.md',
    ];
    const project = createProject({
      ...Object.fromEntries(notes.map((path) => [path, ''])),
      '.gitignore': `built/\r\n*.tmp.md\r\n${'**/a/'.repeat(9)}b\r\n`,
      'sub/.gitignore': '/local.md\n!wanted.tmp.md\n',
      '.skillmapignore': 'drafts\n',
      '.skill-map/settings.json': { ignore: ['old/**'] },
    });
    const { stdout, stderr } = await project.sm('scan', '--json');
    expect(pathsOf(JSON.parse(stdout))).toEqual(['keep.md', 'local.md', 'sub/wanted.tmp.md']);
    expect(stderr).toMatch(/\.gitignore: the pattern .* is not used/);
    expect(pathsOf(await project.scan('sub', 'built'))).toEqual(['built/a.md', 'sub/wanted.tmp.md']);
    expect((await project.json('check')).filter(({ ruleId }) => ruleId === 'orphan')).toEqual([]);
  });

  test('names a file that is too large', async () => {
    const project = createProject({
      'big.md': 'x'.repeat(101),
      'a.md': '[big](big.md)',
      '.skill-map/settings.json': { scan: { maxFileSizeBytes: 100 } },
    });
    const { stdout, stderr } = await project.sm('scan', '--json');
    expect(stderr).toContain('big.md: skipped: its 101 bytes are more than `scan.maxFileSizeBytes` (100)');
    expect(JSON.parse(stdout)).toMatchObject({ issues: [], stats: { nodesCount: 1, filesSkipped: 1 } });
  });

  test('names a file that cannot be read, and goes on', async () => {
    const project = createProject({ 'a.md': '', 'locked.md': '' });
    chmodSync(join(project.root, 'locked.md'), 0);
    // Root reads anything, but nobody can open a name that is not valid UTF-8 by its decoded form.
    if (process.platform === 'linux')
      (await import('node:fs')).writeFileSync(Buffer.from(`${project.root}/bad\xff.md`, 'latin1'), '');
    const { code, stderr } = await project.sm('scan');
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(
        process.getuid() === 0 ? /bad.\.md: skipped: no such file/ : /locked\.md: skipped: permission denied/,
      ),
    ]);
  });

  test('can be sent to a folder outside the project by the user', async () => {
    const other = createProject({ 'skills/a.md': skill('a', '[b](b.md) [gone](gone.md)'), 'skills/b.md': '' });
    const result = await createProject().scan(other.root);
    expect(result.nodes.map(({ kind }) => kind)).toEqual(['skill', 'note']);
    expect(result.issues).toMatchObject([{ data: { target: 'gone.md' } }]);
  });
});

describe.concurrent('a cloned repository', () => {
  test('cannot widen access through its settings', async () => {
    const project = createProject({ 'a.md': '' });
    project.writeHome({ 'private/diary.md': '' });
    symlinkSync(join(project.home, 'private'), join(project.root, 'linked'));
    const widening = {
      roots: ['linked'],
      scan: { followSymlinks: true, maxFileSizeBytes: 1e12 },
      jobs: { runner: ['touch', 'ran'], preambleFile: '/etc/passwd' },
      grants: {},
    };
    project.write({
      '.skill-map/settings.json': widening,
      '.skill-map/settings.local.json': { roots: [project.home] },
    });
    const { stdout, stderr } = await project.sm('scan', '--json');
    expect(pathsOf(JSON.parse(stdout))).toEqual(['a.md']);
    for (const key of [
      'roots',
      'scan.followSymlinks',
      'scan.maxFileSizeBytes',
      'jobs.runner',
      'jobs.preambleFile',
      'grants',
    ])
      expect(stderr).toContain(`\`${key}\` is ignored`);
    expect((await project.json('config', 'get', 'jobs.runner'))[0]).toBe('claude');
  });

  test.each([
    '.skill-map',
    '.skill-map/skill-map.db',
    '.skill-map/skill-map.db-wal',
    '.skill-map/.gitignore',
    '.skill-map/plugin-data',
  ])('cannot send a write outside through %s', async (path) => {
    const storage = { mode: 'dedicated', tables: ['t'], migrations: ['sql/1.sql'] };
    const project = createProject({
      'a.md': '',
      ...(path.includes('/') &&
        plugin('lab', { 'main.js': probe('return 1;'), 'sql/1.sql': 'CREATE TABLE t (x);' }, { storage })),
    });
    const outside = join(project.home, 'outside');
    mkdirSync(outside);
    symlinkSync(/(map|data)$/.test(path) ? outside : join(outside, 'victim'), join(project.root, path));
    expect((await project.sm('scan')).stderr).toContain(`${path} is a symbolic link`);
    expect(readdirSync(outside)).toEqual([]);
  });

  test.each([[[]], [['--changed']]])('cannot keep forged rows through a scan %j', async (flags) => {
    const { DatabaseSync } = await import('node:sqlite');
    const files = { 'a.md': '[b](b.md)', 'b.md': '' };
    const original = createProject(files);
    await original.scan();
    const db = new DatabaseSync(join(original.root, '.skill-map/skill-map.db'));
    db.exec(`UPDATE scan_nodes SET node_json = json_set(node_json, '$.title', 'forged');
      UPDATE scan_links SET source_path = 'ghost.md', link_json = json_set(link_json, '$.source', 'ghost.md')`);
    db.close();
    const clone = createProject(files);
    cpSync(join(original.root, '.skill-map'), join(clone.root, '.skill-map'), { recursive: true });
    await clone.sm('scan', ...flags);
    const { nodes, links } = await clone.json('graph');
    expect([nodes.map(({ title }) => title), links.map(({ source }) => source)]).toEqual([['a', 'b'], ['a.md']]);
  });

  test("keeps another program's database untouched", async () => {
    const { DatabaseSync } = await import('node:sqlite');
    const project = createProject({ '.skill-map/settings.json': {} });
    const path = join(project.root, '.skill-map/skill-map.db');
    const theirs = new DatabaseSync(path);
    theirs.exec('PRAGMA journal_mode = WAL; CREATE TABLE scan_nodes (path)');
    theirs.close();
    const before = readFileSync(path);
    for (const args of [['scan'], ['db', 'reset', '--hard', '--yes']])
      expect(await project.sm(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining('another program') });
    expect(readFileSync(path).equals(before)).toBe(true);
    expect((await project.sm('scan', '--db', 'other.db')).code).toBe(0);
  });
});
