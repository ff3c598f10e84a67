import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { replaceFile } from '../../host/files/replace-file.ts';
import { decodeText } from '../../host/text/decode.ts';
import { editBytes, editText } from '../../host/text/edit-bytes.ts';
import { skill } from '../support/plugins.ts';
import { createProject, temporaryFolder, writeFiles } from '../support/project.ts';

const SKILL = '.claude/skills/brew/SKILL.md';
const withHead = (head, body = 'Brew.') => `---\nname: brew\n${head}\n---\n${body}\n`;
const bytesOf = (project, path) => readFileSync(join(project.root, path));
const git = ({ root }, ...args) =>
  execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd: root, stdio: 'pipe' });

/** Fixes a project of `[before, after]` texts, and expects each `after`. Without one, the text must stay. */
async function expectFixes(cases, others = {}) {
  const texts = (at) => Object.fromEntries(Object.entries(cases).map(([path, pair]) => [path, pair.at(at)]));
  const project = createProject({ ...texts(0), ...others });
  const output = await project.sm('lint', '--fix');
  expect(Object.fromEntries(Object.keys(cases).map((path) => [path, project.read(path)]))).toEqual(texts(-1));
  return output;
}

const plugin = (id, source) => ({
  [`.skill-map/plugins/${id}/plugin.json`]: { id, version: '1.0.0', specCompat: '^1.0.0', extensions: ['main.js'] },
  [`.skill-map/plugins/${id}/main.js`]: `export default { id: 'main', version: '1', ${source} };`,
});

describe.concurrent('sm lint --fix', () => {
  test('quotes a value and respells a key, where there is one reading', async () => {
    const heads = [
      ['description: Brews tea: green', 'description: "Brews tea: green"'],
      [`description: Say "it's": hot`, `description: 'Say "it''s": hot'`],
      ['description: Brews tea: green\n  or black', 'description: "Brews tea: green\n  or black"'],
      ['argument-hint: [leaf] [minutes]', 'argument-hint: "[leaf] [minutes]"'],
      ['description: Posts to #kitchen now', 'description: "Posts to #kitchen now"'],
      ['metadata:\n  note: a: b', 'metadata:\n  note: "a: b"'],
      ['description:\u00a0Brews', 'description: Brews'],
      ['descripton: Brews tea: green\nmodle: haiku', 'description: "Brews tea: green"\nmodel: haiku'],
      ['allowed_tools: Read', 'allowed-tools: Read'],
      ['description: "Brews tea: green'],
      ['allowed-tools: [Read, Grep'],
      ['description: Brews: tea # or not'],
      ['mode: haiku'],
      ['modal: true'],
      ['modle: haiku\nmodel: opus'],
      ['modle: haiku\nmodell: opus'],
      ['tools: Bash'],
    ];
    await expectFixes({
      ...Object.fromEntries(heads.map((pair, n) => [`p${n}/${SKILL}`, pair.map((head) => withHead(head))])),
      'kit/.claude-plugin/plugin.json': ['{ "name": "kit", "mcpservers": {} }', '{ "name": "kit", "mcpServers": {} }'],
      [`test/fixtures/${SKILL}`]: [withHead('description: a: b')],
    });
  });

  test('mends the case of a path, however the link is written', async () => {
    const links = (guide, tea) =>
      [
        `[${'Guide.md'}](./${guide}#top "Guide.md") and \`[x](Docs/Guide.md)\``,
        `[![pot](${guide})](${guide}) <a href="${guide}">x</a>`,
        `[a](${tea.replace(' ', '%20')}) [b](<${tea}>) [c][ref] [d][ref] [typo](docs/giude.md) [e](Docs/Guide.md#gone)`,
        `@${guide}`,
        '',
        `[ref]: ${guide}`,
      ].join('\n');
    await expectFixes(
      {
        'CLAUDE.md': [links('Docs/Guide.md', 'Green Tea.md'), links('docs/guide.md', 'green tea.md')],
        [SKILL]: [skill('brew', 'Read `references/Times.md`.'), skill('brew', 'Read `references/times.md`.')],
        'twins.md': ['[x](TWIN.md)'],
      },
      {
        'docs/guide.md': '# Top',
        'green tea.md': '',
        '.claude/skills/brew/references/times.md': '',
        'twin.md': '',
        'Twin.md': '',
      },
    );
  });

  test('follows a rename that an earlier run or git has seen', async () => {
    const project = createProject({ 'a.md': '[1](./seen.md#top)', 'seen.md': '# Top' });
    await project.sm('scan');
    project.write({ 'sub/keep.md': '' });
    renameSync(join(project.root, 'seen.md'), join(project.root, 'sub/new name.md'));
    await project.sm('scan');
    await project.sm('lint', '--fix');
    expect(project.read('a.md')).toBe('[1](./sub/new%20name.md#top)');

    const clone = createProject({
      'kit/a.md': '[1](one.md) ![2](two.svg)',
      'kit/one.md': 'One',
      'kit/two.svg': '<svg/>',
    });
    const marker = join(clone.root, 'ran');
    for (const args of [
      'init',
      'add .',
      'commit -m a',
      'mv kit/one.md kit/1.md',
      'commit -m b',
      'mv kit/two.svg kit/2.svg',
    ])
      git(clone, ...args.split(' '));
    for (const key of ['core.fsmonitor', 'diff.external', 'core.pager']) git(clone, 'config', key, `touch ${marker}`);
    await clone.sm('lint', '--fix', { cwd: join(clone.root, 'kit') });
    expect([clone.read('kit/a.md'), existsSync(marker)]).toEqual(['[1](1.md) ![2](2.svg)', false]);
  });

  test('holds back a fix that would bring a new warning, and makes the others', async () => {
    const { stderr } = await expectFixes({
      [SKILL]: [withHead('allowed_tools: Raed\nmodle: haiku'), withHead('allowed_tools: Raed\nmodel: haiku')],
    });
    expect(stderr).toContain(`${SKILL}:3: unknown-field is not fixed`);
  });

  test('keeps the encoding, the mark, the line ends, the mode and a link, and fixes only the paths named', async () => {
    const forms = {
      crlf: (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
      mixed: (text) => Buffer.from(text.replace('\n', '\r\n')),
      little: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
      big: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      latin: (text) => Buffer.from(text, 'latin1'),
    };
    const [before, after] = ['Thé: vert', '"Thé: vert"'].map((value) => withHead(`description: ${value}`, 'Déjà.'));
    const names = Object.keys(forms);
    const project = createProject({
      ...Object.fromEntries(names.map((name) => [`${name}/${SKILL}`, forms[name](before)])),
      [`other/${SKILL}`]: before,
    });
    chmodSync(join(project.root, 'crlf', SKILL), 0o751);
    symlinkSync(`latin/${SKILL}`, join(project.root, 'link.md'));
    await project.sm('lint', '--fix', ...names.slice(0, -1), 'link.md');
    for (const name of names) expect(bytesOf(project, `${name}/${SKILL}`), name).toEqual(forms[name](after));
    expect(statSync(join(project.root, 'crlf', SKILL)).mode & 0o777).toBe(0o751);
    expect(lstatSync(join(project.root, 'link.md')).isSymbolicLink()).toBe(true);
    expect(project.read(`other/${SKILL}`)).toBe(before);
  });

  test('--diff prints a patch that git applies, and changes nothing', async () => {
    const before = withHead('modle: haiku').replaceAll('\n', '\r\n');
    const project = createProject({ [SKILL]: before });
    const { stdout } = await project.sm('lint', '--fix', '--diff');
    expect(project.read(SKILL)).toBe(before);
    execFileSync('git', ['apply'], { cwd: project.root, input: stdout, stdio: 'pipe' });
    expect(project.read(SKILL)).toBe(before.replace('modle', 'model'));
  });

  test("a third party's edits need --fix-from, and reach only the node that it reported", async () => {
    const outside = temporaryFolder();
    writeFiles(outside, { 'far.md': 'far' });
    const targets = ['a.md', 'run.sh', '.git/config', '.skill-map/settings.json', '.claude/settings.json', 'far.md'];
    const project = createProject({
      ...Object.fromEntries(targets.slice(0, -1).map((path) => [path, '{}'])),
      'b.md': 'A.MD',
      'c.toy.md': '---\nkey: 1\n---\n',
      ...plugin(
        'writer',
        `kind: 'rule', evaluate: () => ${JSON.stringify(targets)}.map((path) => ({
          nodeIds: [path, 'b.md'], message: 'm', data: { plugin: 'core', edits: [{ start: 0, end: 0, text: ' ' }] } }))`,
      ),
      ...plugin(
        'linker',
        `kind: 'extractor', emitsLinkKinds: ['references'], defaultConfidence: 'high', extract(ctx) { if (ctx.node.path === 'b.md')
          ctx.emitLink({ target: 'A.MD', kind: 'references', location: ctx.locate(0), lookup: { by: 'path' } }); }`,
      ),
      ...plugin(
        'claimer',
        `kind: 'provider', explorationDir: '.', kinds: { toy: { schema: 'toy.json', defaultRefreshAction: 'core/x', ui: { label: 'Toys', color: '#000000' } } },
        classify: (path) => path.endsWith('.toy.md') ? { kind: 'toy', problems: [
          { type: 'invalid', message: 'm', edits: [{ start: 0, end: 0, text: 'x' }] }, { type: 'invalid', message: 'n', key: ['key'], renameTo: 'x' }] } : null`,
      ),
      '.skill-map/plugins/claimer/toy.json': {},
    });
    project.writeHome({ '.skill-map/settings.json': { scan: { followSymlinks: true } } });
    symlinkSync(join(outside, 'far.md'), join(project.root, 'far.md'));
    const all = () => [...targets, 'b.md', 'c.toy.md'].map((path) => project.read(path));
    const before = all();
    const { stdout, stderr } = await project.sm('lint', '--fix');
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/A\.MD does not.*c\.toy/s),
      expect.stringContaining('--fix-from writer'),
    ]);
    expect(all()).toEqual(before);
    await project.sm('lint', '--fix-from', 'writer,linker,claimer');
    expect(all()).toEqual(before.with(0, ' {}'));
  });

  test('a file that has changed since it was read is left, with nothing beside it', () => {
    const root = temporaryFolder();
    writeFiles(root, { 'a.md': 'typed since' });
    expect(() => replaceFile(root, 'a.md', Buffer.from('as read'), Buffer.from('fixed'))).toThrow('has changed');
    expect([readdirSync(root), readFileSync(join(root, 'a.md'), 'utf8')]).toEqual([['a.md'], 'typed since']);
  });

  test('fixing twice equals fixing once, and a fix adds no warning', async () => {
    const value = fc.array(fc.constantFrom('tea', ': ', ' #x', '"', "'", '[a]', ' ', '\\', 'haiku', 'Raed', '\n  b'), {
      maxLength: 4,
    });
    const key = fc.constantFrom(
      'description',
      'descripton',
      'modle',
      'model',
      'allowed_tools',
      'argument-hint',
      'user_invocable',
    );
    const line = fc.tuple(key, value).map(([name, parts]) => `${name}: ${parts.join('')}`);
    const link = fc.constantFrom('[a](Ref.md)', '[b](REF.md#top)', '[c](Ref.md#gone)', '[d](gone.md)', '[e](ref.md)');
    const text = fc
      .tuple(
        fc.array(line, { minLength: 1, maxLength: 3 }),
        fc.array(link, { maxLength: 3 }),
        fc.constantFrom('\n', '\r\n'),
      )
      .map(([lines, links, end]) => withHead(lines.join('\n'), links.join(' ')).replaceAll('\n', end));
    const texts = await fc.sample(text, { seed: 17, numRuns: 80 });
    const project = createProject(
      Object.fromEntries(
        texts.flatMap((one, n) => [
          [`p${n}/${SKILL}`, one],
          [`p${n}/.claude/skills/brew/ref.md`, '# Top'],
        ]),
      ),
    );
    const all = () => texts.map((_, n) => project.read(`p${n}/${SKILL}`));
    const warnings = (issues) =>
      issues.flatMap(({ severity, nodeIds, ruleId, data, message }) =>
        severity === 'info' ? [] : `${nodeIds[0]} ${ruleId} ${data.target ?? data.field ?? message}`,
      );
    const before = warnings(await project.json('lint'));
    const after = warnings(await project.json('lint', '--fix'));
    const once = all();
    expect(once.filter((one, n) => one !== texts[n]).length).toBeGreaterThan(30);
    expect(after.filter((warning) => !before.includes(warning))).toEqual([]);
    expect(warnings(await project.json('lint', '--fix'))).toEqual(after);
    expect(all()).toEqual(once);
  });
});

test('an edit of bytes gives the edited text, and keeps the bytes before it', async () => {
  const chars = (...more) =>
    fc.array(fc.constantFrom('a', ' ', 'é', '\n', ...more), { maxLength: 12 }).map((all) => all.join(''));
  const encodings = fc.constantFrom(
    (text) => Buffer.from(`a${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.concat([Buffer.from('aéé'), Buffer.of(0xe2), Buffer.from(`a${text}`)]),
  );
  await fc.assert(
    fc.property(chars('\r\n', '🍵'), encodings, fc.nat(), chars('🍵'), (original, encode, at, put) => {
      const bytes = encode(original);
      const text = decodeText(bytes);
      const start = [...text].slice(0, at % ([...text].length + 1)).join('').length;
      const edits = [{ start, end: start, text: put }];
      const edited = editBytes(bytes, edits);
      expect(decodeText(edited)).toBe(editText(text, edits));
      expect(editBytes(edited, [{ start, end: start + put.length, text: '' }])).toEqual(bytes);
    }),
    { seed: 17, numRuns: 300 },
  );
});
