import { describe, expect, test } from 'vitest';
import { plugin, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const BROKEN = '[x](gone.md)';
const places = (issues) => issues.map(({ nodeIds, data, severity }) => `${nodeIds[0]}:${data.line ?? ''} ${severity}`);

describe.concurrent('living with a rule', () => {
  test('its severity can be set, by path too', async () => {
    const overrides = [
      { files: ['{drafts,old}/**'], severity: 'off' },
      { files: ['old/keep*.md'], severity: 'info' },
    ];
    const files = Object.fromEntries(['a.md', 'drafts/b.md', 'old/c.md', 'old/keep.md'].map((path) => [path, BROKEN]));
    const project = createProject({
      ...files,
      '.skill-map/settings.json': { rules: { 'core/broken-ref': { severity: 'error', overrides } } },
    });
    expect((await project.sm('scan')).code).toBe(1);
    expect(places(await project.json('check'))).toEqual(['a.md:1 error', 'old/keep.md:1 info']);
    expect((await project.sm('check')).code).toBe(1);
    expect((await project.sm('check', '-n', 'old/keep.md')).code).toBe(0);
  });

  test('its options can be set, by path too', async () => {
    const body =
      'return ctx.nodes.filter((node) => node.bytes.total > ctx.config.max).map((node) => ({ nodeIds: [node.path], message: `over ${ctx.config.max}` }));';
    const rules = { checker: { options: { max: 2 }, overrides: [{ files: ['long/*'], options: { max: 4 } }] } };
    const project = createProject({
      'a.md': 'xxx',
      'long/b.md': 'xxx',
      'long/c.md': 'xxxxx',
      '.skill-map/settings.json': { rules },
      ...plugin('lab', { 'main.js': rule(body) }),
    });
    expect((await project.scan()).issues.map(({ nodeIds, message }) => `${nodeIds} ${message}`)).toEqual([
      'a.md over 2',
      'long/c.md over 4',
    ]);
  });

  test('a comment silences the next line', async () => {
    const lines = [
      '---',
      '# sm-disable-next-line unknown-field',
      'odd: 1',
      'odder: 2',
      '---',
      '<!-- sm-disable-next-line -->',
      BROKEN,
      BROKEN,
    ];
    const more = [
      '<!-- sm-disable-next-line superseded, core/broken-ref -- made at build time -->',
      BROKEN,
      '<!-- sm-disable-next-line superseded -->',
      BROKEN,
    ];
    const { issues } = await createProject({ '.claude/commands/a.md': [...lines, ...more].join('\n') }).scan();
    expect(issues.map(({ data }) => data.line)).toEqual([4, 8, 12]);
  });

  test("a baseline's entry holds when the advice for its fault has changed", async () => {
    const subject =
      'the value of `description` is not valid YAML as written. Quote the value; strict parsers drop the whole file.';
    const misplaced = 'it does not load, because skills are read from .claude/skills/. Move it to .claude/skills/.';
    const project = createProject({
      '.claude/skill/b.md': '---\nname: b\ndescription: Brews.\n---\n',
      '.claude/agents/a.md': '---\nname: a\ndescription: Tastes.\n<example>\nTea?\n</example>\n---\n',
      '.skill-map/baseline.json': {
        schemaVersion: 1,
        issues: [
          { path: '.claude/agents/a.md', ruleId: 'frontmatter-malformed', subject, count: 1 },
          { path: '.claude/skill/b.md', ruleId: 'not-loaded', subject: misplaced, count: 1 },
        ],
      },
    });
    expect((await project.sm('lint', '--no-baseline')).stdout).toContain('under a `|`');
    expect((await project.sm('lint')).stdout).toContain('no new issues (2 in the baseline)');
  });

  test('a baseline lets only new issues fail, wherever the old ones move to', async () => {
    const project = createProject({
      'a.md': BROKEN,
      '.skill-map/settings.json': { rules: { 'broken-ref': { severity: 'error' } } },
    });
    await project.scan();
    await project.sm('check', '--update-baseline');
    expect(JSON.parse(project.read('.skill-map/baseline.json'))).toEqual({
      schemaVersion: 1,
      issues: [{ path: 'a.md', ruleId: 'broken-ref', subject: 'gone.md', count: 1 }],
    });
    project.write({ 'a.md': `Moved down.\n\n${BROKEN}` });
    expect(await project.sm('scan')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('no new issues (1 in the baseline)'),
    });
    expect([(await project.sm('check')).code, (await project.sm('check', '--no-baseline')).code]).toEqual([0, 1]);
    project.write({ 'a.md': `${BROKEN}\n${BROKEN}` });
    expect((await project.sm('scan')).code).toBe(1);
    expect(places(await project.json('check'))).toEqual(['a.md:2 error']);
  });

  test('--rules selects, --fail-on sets the bar, and a misspelled rule is an error', async () => {
    const project = createProject({ '.claude/commands/a.md': `---\nodd: 1\n---\n${BROKEN}` });
    await project.scan();
    expect(await project.json('check', '--rules', 'core/broken-ref,superseded')).toMatchObject([
      { ruleId: 'broken-ref' },
    ]);
    expect([(await project.sm('check')).code, (await project.sm('check', '--fail-on', 'warn')).code]).toEqual([0, 1]);
    expect(await project.sm('check', '--rules', 'broken-refs')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean `broken-ref`'),
    });
  });
});

describe('file text stays text', async () => {
  const NAME = 'a"]; x --> <b>%%{init}%% \\ ,::\x1b[31m.md';
  const MESSAGE = '100% [click](https://x.example) {0}\n::error::forged \x1b]0;title\x07\x9b';
  const project = createProject({
    [NAME]: '[x](b.md)',
    'b.md': '',
    ...plugin('lab', {
      'main.js': rule(
        `return [{ nodeIds: [ctx.nodes[0].path], message: ${JSON.stringify(MESSAGE)}, data: { line: 1 } }];`,
      ),
    }),
  });
  const printed = async (...args) => {
    await project.scan('--changed');
    return (await project.sm(...args)).stdout;
  };

  test('in Mermaid', async () => {
    const lines = (await printed('graph', '--format', 'mermaid')).trimEnd().split('\n');
    expect(lines).toEqual([
      'flowchart LR',
      expect.stringMatching(/^ {2}n0\["([\w ./-]|#\d+;)+"\]$/),
      '  n1["b.md"]',
      '  n0 -->|references| n1',
    ]);
  });

  test('in DOT', async () => {
    const withoutStrings = (await printed('graph', '--format', 'dot')).replace(/"(?:[^"\\]|\\.)*"/g, 'S');
    expect(withoutStrings).toBe(
      'digraph skills {\n  rankdir=LR;\n  node [shape=box];\n  S [class=S];\n  S [class=S];\n  S -> S [label=S];\n}\n',
    );
  });

  test('in SARIF', async () => {
    const [{ message, level, locations }] = JSON.parse(await printed('check', '--format', 'sarif')).runs[0].results;
    expect([level, decodeURIComponent(locations[0].physicalLocation.artifactLocation.uri)]).toEqual(['warning', NAME]);
    expect(message.text).toContain('\\[click\\](https://x.example) {{0}}');
  });

  test('in GitHub annotations', async () => {
    expect(await printed('check', '--format', 'github')).toMatch(
      /^::warning file=[^,:\n]+,line=1,title=checker::100%25 [^\n]*%0A::error::forged[^\n]*\n$/,
    );
  });

  test('in JSON, where nothing is lost', async () => {
    const text = await printed('check', '--json');
    expect([JSON.parse(text)[0].message, text.trimEnd()]).toEqual([MESSAGE, expect.not.stringMatching(/\p{Cc}/u)]);
    expect(JSON.parse(await printed('graph', '--format', 'json')).issues[0].message).toBe(MESSAGE);
  });

  test.each(['check', 'list', 'graph', 'scan', 'export --format md'])('in the terminal: sm %s', async (command) => {
    const text = await printed(...command.split(' '));
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(text).not.toMatch(/^\s*::/m);
  });
});
