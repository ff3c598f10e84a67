import { spawn } from 'node:child_process';
import { globSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startEditor } from '../support/editor.ts';
import { fileRule, hook, plugin, skill } from '../support/plugins.ts';
import { CAN_SEE_PROCESSES, descendants, isAlive } from '../support/processes.ts';
import { createProject, temporaryFolder, until } from '../support/project.ts';

const GUIDE = 'docs/the guide.md';
const FILES = {
  'CLAUDE.md': 'Run /deploy first.\nSee [setup](docs/the%20guide.md#set-up) and [all](docs/the%20guide.md).\n',
  [GUIDE]: '# Guide\n\nSee [below](#set-up).\n\n## Set up\n\n## Set up\n',
  'docs/secret.md': 'Ignored.\n',
  '.gitignore': 'secret.md\nout/\n',
  '.claude/commands/deploy.md': '---\ndescription: Deploys.\n---\nDeploy.\n',
  '.claude/agents/reviewer.md': skill('reviewer', 'Review.'),
};
const filesUnder = (folder) =>
  globSync(['**', '**/.*', '**/.*/**'], { cwd: folder })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();
const ofRule = (diagnostics, rule) => diagnostics.filter(({ code }) => code === rule);

describe('one server, in a folder that is reached through a link', () => {
  const project = createProject({
    ...FILES,
    ...plugin('style', {
      'rule.js': fileRule(`
        const start = ctx.text.indexOf('utilise');
        if (start >= 0) ctx.report({ message: 'Say \\u001b[1muse\\u202e', offset: start, edits: [{ start, end: start + 7, text: 'use\\nit' }],
          helpUrl: 'https://example.com/use' });`),
      'hook.js': hook(`throw new Error('a hook ran');`),
    }),
  });
  const before = filesUnder(project.root);
  let editor;
  const places = (locations) =>
    locations.map(({ uri, range }) => `${decodeURI(uri.slice(editor.uriOf('').length + 1))}:${range.start.line}`);

  beforeAll(async () => {
    const root = join(temporaryFolder(), 'my wörk');
    symlinkSync(project.root, root);
    editor = await startEditor(project, { root, args: ['--stdio'] });
  });
  afterAll(() => editor.child.kill());

  test('reports and mends unsaved text with a mark, CRLF and astral characters', async () => {
    const text = '\uFEFF😀 [a](docs/The%20guide.md) and [b](gone.md)\r\n😀 Run /deplyo, UNSAVED, to utilise.\r\n';
    editor.type('CLAUDE.md', text);
    // Asked before the scan has ended.
    const [fix, all, ...others] = await editor.ask('codeAction', 'CLAUDE.md', '[a]');
    const found = await editor.diagnostics('CLAUDE.md');
    expect(found.map(({ covered }) => covered)).toEqual(
      expect.arrayContaining(['[a](docs/The%20guide.md)', '[b](gone.md)', 'utilise']),
    );
    expect(ofRule(found, 'checker')).toMatchObject([
      { message: 'Say [1muse', severity: 2, codeDescription: { href: 'https://example.com/use' } },
    ]);
    expect([fix.kind, all.kind, others]).toEqual(['quickfix', 'source.fixAll.sm', []]);
    expect(fix.edit.documentChanges[0].textDocument).toEqual({ uri: editor.uriOf('CLAUDE.md'), version: 1 });
    for (const action of [fix, all]) expect(editor.applied('CLAUDE.md', action)).toBe(text.replace('The', 'the'));

    const [theirs, ...more] = await editor.ask('codeAction', 'CLAUDE.md', 'util', { only: ['quickfix'] });
    expect([theirs.title, more]).toEqual(['Plugin style: fix checker: Say [1muse', []]);
    expect(editor.applied('CLAUDE.md', theirs)).toBe(text.replace('utilise', 'use\r\nit'));
  });

  test('never publishes an old text as new, in a burst of edits', async () => {
    editor.published.length = 0;
    for (let version = 1; version <= 60; version++) editor.type('burst.md', `[x](gone-${version}.md)\n`);
    await editor.diagnostics('burst.md');
    const sent = editor.published.filter(({ uri }) => uri === editor.uriOf('burst.md'));
    expect(sent.length).toBeLessThan(60);
    for (const { version, diagnostics } of sent) expect(diagnostics[0].message).toContain(`gone-${version}.md`);
    editor.close('burst.md');
    await until(() => editor.latest('burst.md').diagnostics.length === 0);
  });

  test('checks a new file in a new folder, and passes over what is ignored, outside or no file', async () => {
    const passedOver = ['docs/secret.md', 'out/new.md', '../outside.md', 'untitled:Untitled-1', '.git/x.md'];
    for (const path of passedOver) editor.type(path, '[x](gone.md)\n');
    editor.type('CLAUDE.md', 'Run /brew-tea now.\n');
    expect(await editor.diagnostics('CLAUDE.md')).toMatchObject([{ code: 'broken-ref', covered: '/brew-tea' }]);

    const path = '.claude/skills/brew-tea/SKILL.md';
    editor.type(path, '---\nname: brew-tea\ndescription: Brews: tea\n---\nBrew.\n');
    const [fix] = await editor.ask('codeAction', path, 'Brews');
    expect(editor.applied(path, fix)).toContain('description: "Brews: tea"\n');
    expect(await editor.diagnostics('CLAUDE.md')).toEqual([]);
    expect(places(await editor.ask('definition', 'CLAUDE.md', '/brew'))).toEqual([`${path}:0`]);

    editor.close(path);
    expect(await editor.ask('definition', 'CLAUDE.md', '/brew')).toEqual([]);
    expect(await editor.diagnostics('CLAUDE.md')).toHaveLength(1);
    for (const other of passedOver) {
      expect(await editor.ask('definition', other, '[x')).toEqual([]);
      expect(editor.latest(other)).toBeUndefined();
    }
  });

  test('marks the value in a manifest', async () => {
    const path = 'kit/.claude-plugin/plugin.json';
    editor.type(path, '{\n  "name": "kit",\n  "skills": "./gone/",\n  "version": "1.0.0"\n}\n');
    expect(ofRule(await editor.diagnostics(path), 'broken-ref')).toMatchObject([{ covered: './gone/' }]);
    editor.close(path);
  });

  test('goes to definitions and finds references', async () => {
    editor.type('CLAUDE.md', `${FILES['CLAUDE.md']}Ask @reviewer about [it](docs/the%20guide.md#set-up-1).\n`);
    editor.type(GUIDE, `\n${FILES[GUIDE]}`);
    const go = async (path, marker) => places(await editor.ask('definition', path, marker));
    expect(await go('CLAUDE.md', '/dep')).toEqual(['.claude/commands/deploy.md:0']);
    expect(await go('CLAUDE.md', '@rev')).toEqual(['.claude/agents/reviewer.md:0']);
    expect(await go('CLAUDE.md', '[set')).toEqual([`${GUIDE}:5`]);
    expect(await go('CLAUDE.md', '#set-up-')).toEqual([`${GUIDE}:7`]);
    expect(await go(GUIDE, '[bel')).toEqual([`${GUIDE}:5`]);
    expect(await go('CLAUDE.md', 'fir')).toEqual([]);

    const find = async (path, marker, includeDeclaration = false) =>
      places(await editor.ask('references', path, marker, { includeDeclaration }));
    expect(await find(GUIDE, '# Gui')).toEqual(['CLAUDE.md:1', 'CLAUDE.md:1', 'CLAUDE.md:2']);
    expect(await find(GUIDE, ').\n\n## Set')).toEqual(['CLAUDE.md:1', `${GUIDE}:3`]);
    expect(await find('CLAUDE.md', '/dep', true)).toEqual(['.claude/commands/deploy.md:0', 'CLAUDE.md:0']);
  });

  test.each([
    ['Run /de', 'Run ', ['/deploy']],
    ['Ask @', 'Ask @', ['@reviewer', '.claude/', '.gitignore', 'docs/']],
    ['[a](docs/t', '[a](docs/', ['the%20guide.md']],
    ['[a](<./docs/', '[a](<./docs/', ['the guide.md']],
    ['[a](docs/the%20guide.md#s', '[a](docs/the%20guide.md#', ['guide', 'set-up', 'set-up-1']],
    ['See `.claude/commands/d', 'See `.claude/commands/', ['deploy.md']],
    ['[a](../', '', []],
    ['and/or', '', []],
  ])('completes %s', async (text, kept, labels) => {
    editor.type('CLAUDE.md', text);
    const items = await editor.ask('completion', 'CLAUDE.md', text);
    expect(items.map(({ label }) => label).sort()).toEqual(labels.toSorted());
    if (items.length > 0) expect(items.at(-1).textEdit.range.start.character).toBe(kept.length);
  });

  test('ends with its sandbox, and has written no file into the project and no unsaved text anywhere', async () => {
    const processes = descendants(editor.child.pid);
    await editor.server.sendRequest('shutdown');
    editor.server.sendNotification('exit');
    expect(await editor.done).toBe(0);
    await until(() => !processes.some(isAlive));
    expect([editor.shown, editor.faults]).toEqual([[], []]);
    expect(filesUnder(project.root)).toEqual(before);
    for (const path of filesUnder(project.home))
      expect(readFileSync(join(project.home, path), 'latin1'), path).not.toMatch(/deplyo|gone-60|brew-tea/);
  });
});

test('follows the disk, the settings, the baseline and the plugins, and says once what is broken', async () => {
  const SETTINGS = '.skill-map/settings.json';
  const project = createProject({ 'a.md': '[b](b.md) [c](c.md)\n', [SETTINGS]: '{ broken' });
  const editor = await startEditor(project, { params: { rootUri: null } });
  const shows = (wanted) =>
    expect
      .poll(() => editor.latest('a.md')?.diagnostics.map(({ code, severity }) => `${code} ${severity}`), {
        timeout: 30_000,
      })
      .toEqual(wanted);
  const scanAgain = () =>
    Promise.all([editor.type('a.md', project.read('a.md')), editor.ask('definition', 'a.md', '')]);
  await scanAgain();
  await scanAgain();
  expect(editor.shown.splice(0)).toEqual([expect.stringContaining(SETTINGS)]);

  project.write({ [SETTINGS]: { rules: { 'broken-ref': { severity: 'error' } } } });
  await shows(['broken-ref 1', 'broken-ref 1']);
  project.write({ 'b.md': '# B\n' });
  await shows(['broken-ref 1']);
  await project.sm('lint', '--update-baseline');
  await shows([]);

  project.write(plugin('frail', { 'rule.js': fileRule(`ctx.report({ message: 'Hm.', severity: 'info' });`) }));
  await shows(['checker 3']);
  await project.sm('plugins', 'disable', 'frail');
  await shows([]);
  project.write(plugin('faulty', { 'rule.js': fileRule(`throw new Error('[run](command:x)');`) }));
  await until(() => editor.shown.length > 0);
  await scanAgain();
  expect(editor.shown).toEqual([expect.stringMatching(/faulty.*\[run\] \(command:x\)/)]);

  const processes = descendants(editor.child.pid);
  editor.child.stdin.end();
  expect([await editor.done, editor.faults]).toEqual([1, []]);
  await until(() => !processes.some(isAlive));
});

test('keeps a project for each folder, and ends when the client has died', async () => {
  const project = createProject({ 'one/.claude/commands/deploy.md': 'Deploy.\n', 'two/CLAUDE.md': '' });
  const folder = (name) => ({ name, uri: pathToFileURL(join(project.root, name)).href });
  const client = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
  const args = [`--clientProcessId=${client.pid}`];
  const editor = await startEditor(project, { args, params: { workspaceFolders: [folder('one')] } });
  for (const name of ['one', 'two']) editor.type(`${name}/CLAUDE.md`, 'Run /deploy now.\n');
  expect(await editor.diagnostics('one/CLAUDE.md')).toEqual([]);
  expect(editor.latest('two/CLAUDE.md')).toBeUndefined();

  const event = { added: [folder('two')], removed: [folder('one')] };
  editor.server.sendNotification('workspace/didChangeWorkspaceFolders', { event });
  expect(await editor.diagnostics('two/CLAUDE.md')).toMatchObject([{ covered: '/deploy' }]);
  expect(await editor.ask('definition', 'one/CLAUDE.md', '/dep')).toEqual([]);

  const processes = descendants(editor.child.pid);
  if (CAN_SEE_PROCESSES) expect(processes).not.toEqual([]);
  client.kill();
  expect([await editor.done, editor.faults]).toEqual([1, []]);
  await until(() => !processes.some(isAlive));
});
