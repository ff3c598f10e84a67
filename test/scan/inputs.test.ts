// Inputs that break other tools. Each stands for a whole kind.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { issuesOf, linksOf, timeless } from '../support/results.ts';

const SKILL = '.claude/skills/tea/SKILL.md';

describe.concurrent('encodings', () => {
  const text = '---\nname: tea\ndescription: Thé “vert”\ncolour: green\n---\n# Café\n\n[a](#café) [b](gone.md)\n';
  const cp1252 = Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1');

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', cp1252],
  ])('%s gives the same result as the clean file', async (_name, bytes) => {
    const [clean, variant] = await Promise.all(
      [text, bytes].map((content) => createProject({ [SKILL]: content }).json('scan')),
    );
    expect(clean.issues).toHaveLength(2);
    expect(timeless(variant)).toEqual(timeless(clean));
  });

  test('a guess is named, and one stray byte garbles nothing else', async () => {
    const { stdout, stderr } = await createProject({
      'clean.md': text,
      'legacy.md': cp1252,
      'stray.md': Buffer.concat([Buffer.from(text), Buffer.of(0xeb)]),
    }).sm('scan', '--json');
    expect(JSON.parse(stdout).nodes.map(({ description }) => description)).toEqual(Array(3).fill('Thé “vert”'));
    expect(stderr).toContain('legacy.md: is not UTF-8, and was read as Windows-1252');
    expect(stderr).toContain('stray.md: has bytes that are not UTF-8');
    expect(stderr).not.toContain('clean.md');
  });
});

test('frontmatter as people write it', async () => {
  const cases = {
    colon: [
      'name: colon\ndescription: Brews tea: green or black\nmodel: opus',
      { name: 'colon', description: 'Brews tea: green or black', model: 'opus' },
      /:3 .*`description`.*Quote the value/,
    ],
    pasted: [
      'name: pasted\ndescription:\u00A0Brews tea',
      { name: 'pasted', description: 'Brews tea' },
      /:3 .*no-break space follows `description:`/,
    ],
    brackets: [
      'name: brackets\nargument-hint: [leaf] [minutes]',
      { name: 'brackets', 'argument-hint': '[leaf] [minutes]' },
      /:3 .*Quote the value/,
    ],
    wrapped: [
      'description: Use when: thirsty\n  or cold',
      { description: 'Use when: thirsty or cold' },
      /:2 .*Quote the value/,
    ],
    nested: [
      'metadata:\n  version: 1.0.0\n  note: a: b',
      { metadata: { version: '1.0.0', note: 'a: b' } },
      /:4 .*`note`.*Quote/,
    ],
    symbol: ['description: `code` first', { description: '`code` first' }, /:2 .*Quote/],
    twice: ['model: a\nmodel: b', { model: 'b' }, /:3 .*set twice/],
    tools: ['allowed-tools: Bash(npm run *) Read', { 'allowed-tools': 'Bash(npm run *) Read' }],
    date: ['metadata:\n  reviewed: 2025-03-09', { metadata: { reviewed: '2025-03-09' } }],
    comment: ['# only a comment', {}],
    list: ['- a\n- b', {}, /:2 .*is a list/],
    tagged: ['description: !!js/function "function () {}"', { description: '!!js/function "function () {}"' }, /:2 /],
    aliases: [
      [...'abcdefghi']
        .map((key, index) => `${key}: &${key} [${Array(9).fill(index ? `*${'abcdefghi'[index - 1]}` : 'x')}]`)
        .join('\n'),
      {},
      /aliases expand beyond the limit/,
    ],
    cycle: ['a: &a [*a]', {}, /cannot be read|not valid YAML/],
  };
  const whole = {
    empty: ['---\n---\nBody', {}],
    unclosed: ['---\nname: unclosed\nBody', {}, /:1 .*never closed/],
    script: ['---js\n{ name: require("fs").writeFileSync("ran", "") }\n---\n', {}, /:1 .*`---js` is not YAML/],
    late: ['\n---\nname: late\n---\n', { name: 'late' }, /:1 .*does not start the file/],
    bare: ['---\nname: bare\n---', { name: 'bare' }],
  };
  const all = {
    ...Object.fromEntries(
      Object.entries(cases).map(([name, [yaml, ...rest]]) => [name, [`---\n${yaml}\n---\nBody\n`, ...rest]]),
    ),
    ...whole,
  };
  const pathOf = (name) => `.claude/skills/${name}/SKILL.md`;
  const project = createProject(Object.fromEntries(Object.entries(all).map(([name, [text]]) => [pathOf(name), text])));
  const result = await project.scan();
  for (const [name, [, fields, warning]] of Object.entries(all)) {
    expect(
      result.nodes.find(({ path }) => path === pathOf(name)),
      name,
    ).toMatchObject({ kind: 'skill' });
    expect(result.nodes.find(({ path }) => path === pathOf(name)).frontmatter, name).toEqual(fields);
    expect(
      issuesOf(result).filter((issue) => issue.startsWith(pathOf(name))),
      name,
    ).toEqual(warning ? [expect.stringMatching(warning)] : []);
  }
  expect(project.has('ran')).toBe(false);
  expect((await project.json('show', pathOf('tools'))).enrichments[0].value.tools).toEqual(['Bash(npm run *)', 'Read']);
});

describe.concurrent('links', () => {
  test('resolve however they are written', async () => {
    const lines = [
      '[x](green%20tea.md)',
      '[x](<green tea.md>)',
      '[x][ref]',
      '[x](./green%20tea.md "A title")',
      '[x](/green%20tea.md?plain=1#run-brew-now)',
      '> - [x](<green tea.md#twice-1>)',
      '| a |\n|---|\n| [x](green%20tea.md#own) |',
      '<a href="green%20tea.md#L3">x</a>',
      '<instructions>\n[x](green%20tea.md#custom)\n</instructions>',
      '[`code` in a label](green%20tea.md)',
      '[ref]: green%20tea.md',
    ];
    const target =
      '# Run `brew` now\n## Twice\n## Twice\n<a name="own"></a>\n\n## Named {#custom}\n[up](#run-brew-now)\n';
    const result = await createProject({ 'a.md': lines.join('\n\n'), 'green tea.md': target }).scan();
    expect(result.issues).toEqual([]);
    expect(linksOf(result)).toEqual(Array(10).fill('a.md references green tea.md'));
  });

  test('to other things that exist are not broken, ignored or not', async () => {
    const files = {
      'a.md': '[s](run.sh) ![i](img/pot.png) [f](img/) [d](dist/out.md) [n](node_modules/x/README.md) [r](.)',
      'run.sh': '',
      'img/pot.png': '',
    };
    const result = await createProject({
      ...files,
      'dist/out.md': '',
      'node_modules/x/README.md': '',
      '.gitignore': 'dist\n',
    }).scan();
    expect([result.nodes.length, result.links.length, result.issues]).toEqual([1, 6, []]);
  });

  test('in code, comments and placeholders are no links', async () => {
    const lines = [
      '```\n[x](fence.md) run /fenced\n```',
      '- item\n\n  ~~~\n  [x](nested.md)\n  ~~~',
      '`[x](span.md)` and ``a ` [x](span.md)``',
      '    [x](indented.md)',
      '<!--\n[x](comment.md)\n\nrun /commented\n-->',
      'text <!-- [x](inline.md) --> text \\[x](escaped.md)',
      '[x]({{TRACK}}/plan.md) [x](${CLAUDE_PLUGIN_ROOT}/a.md) [x]($ARGUMENTS) [x](mailto:a@b.example) [x](../../issues)',
      '</div> GET /users and/or /usr/bin @param @scope/pkg tea@pot.example, use /tmp, 1/2, https://x.example/run /api/v1',
      'A note[^1].\n\n[^1]: Footnote',
    ];
    const result = await createProject({ 'CLAUDE.md': lines.join('\n\n'), '.claude/commands/users.md': '' }).scan();
    expect([result.links, result.issues]).toEqual([[], []]);
    expect(result.nodes[1].externalRefsCount).toBe(1);
  });

  test('that are broken are placed in the file, with the nearest thing that exists', async () => {
    const body = '# Water\n\nSee [a](refs/tims.md), é [b](#watr)\nand [c](moved.md), [d](refs/times), [e](nothing.md).';
    const result = await createProject({
      [SKILL]: skill('tea', body),
      '.claude/skills/tea/refs/times.md': '',
      'docs/moved.md': '',
    }).scan();
    expect(
      result.issues.map(({ data, message }) => [
        data.line,
        data.column,
        data.target,
        message.split('Did you mean ')[1],
      ]),
    ).toEqual([
      [7, 5, 'refs/tims.md', 'refs/times.md?'],
      [7, 26, '#watr', '#water?'],
      [8, 5, 'moved.md', '../../../docs/moved.md?'],
      [8, 20, 'refs/times', 'refs/times.md?'],
      [8, 37, 'nothing.md', undefined],
    ]);
    expect(result.issues.map(({ linkIndices }) => result.links[linkIndices[0]].location.line)).toEqual([7, 7, 8, 8, 8]);
  });
});

test('symbolic links: found once, and harmless when they loop, dangle or leave', async () => {
  const project = createProject({
    'library/tea/SKILL.md': skill('tea'),
    'shared/pour.md': '',
    '.claude/skills/keep': '',
    'a.md': 'Run /tea, run /pour. [x](.claude/skills/tea/SKILL.md)',
    '.env': 'SECRET=1',
  });
  project.writeHome({ 'private/diary.md': 'PRIVATE' });
  const link = (target, path) => symlinkSync(target, join(project.root, path));
  link('../../library/tea', '.claude/skills/tea');
  link('../shared', '.claude/commands');
  link('..', 'library/loop');
  link('self', 'self');
  link('nowhere.md', 'dangling.md');
  link('.env', 'disguised.md');
  link(join(project.home, 'private'), 'outside');
  const { stdout, stderr } = await project.sm('scan', '--json');
  const result = JSON.parse(stdout);
  expect(result.nodes.map(({ path, kind }) => `${path} ${kind}`)).toEqual([
    'a.md note',
    'library/tea/SKILL.md skill',
    'shared/pour.md command',
  ]);
  expect(linksOf(result)).toEqual([
    'a.md invokes library/tea/SKILL.md',
    'a.md invokes shared/pour.md',
    'a.md references library/tea/SKILL.md',
  ]);
  expect(result.issues).toEqual([]);
  expect(stderr).toContain('outside: skipped: the link leads outside the project');
});

test('special tokens are counted as text', async () => {
  const { nodes } = await createProject({ 'a.md': '---\nname: a\n---\nhello <|endoftext|>' }).json('scan');
  expect(nodes[0]).toMatchObject({
    tokens: { frontmatter: 3, body: 7, total: 10 },
    bytes: { frontmatter: 7, body: 19, total: 26 },
  });
});

test('6,000 files are stored whole', async () => {
  const project = createProject(
    Object.fromEntries(
      Array.from({ length: 6000 }, (_, index) => [`n/${index}.md`, `[next](${(index + 1) % 6000}.md)`]),
    ),
  );
  expect((await project.sm('scan')).code).toBe(0);
  const { nodes, links } = await project.json('graph');
  expect([nodes.length, links.length, nodes.every(({ linksInCount }) => linksInCount === 1)]).toEqual([
    6000,
    6000,
    true,
  ]);
});
