import { globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FAULTY, filesOf, pluginsWithErrors, SOUND, STARTS } from '../support/claude-plugins.ts';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { issuesOf, kindsOf, linksOf } from '../support/results.ts';

const scan = (files) => createProject(files).scan();
const withKeys = (name, keys) => `---\nname: ${name}\ndescription: Makes tea\n${keys}\n---\n`;
const placesOf = ({ issues }) =>
  issues.map(({ nodeIds, data, severity, ruleId }) => `${nodeIds[0]}:${data.line} ${severity} ${ruleId}`);

describe.concurrent('manifests', () => {
  test('a plugin gets an error just when Claude Code refuses it or drops a part', async () => {
    expect(pluginsWithErrors(await scan(filesOf({ ...FAULTY, ...SOUND })))).toEqual(Object.keys(FAULTY).sort());
  });

  test('each path and script that one names is a link, and a missing one has its line', async () => {
    const hooks = ['sh "$CLAUDE_PROJECT_DIR"/bin/warm.sh > $CLAUDE_PROJECT_DIR/log.js', '.claude/hooks/gone.py'];
    const result = await scan({
      '.claude-plugin/marketplace.json': {
        name: 'shop',
        owner: { name: 'The kitchen' },
        plugins: ['kit', 'gone'].map((name) => ({ name, source: `./${name}` })),
      },
      'kit/.claude-plugin/plugin.json': { name: 'kit', mcpServers: './config/mcp.json' },
      'kit/config/mcp.json': { mcpServers: { pot: { command: 'node', args: ['${CLAUDE_PLUGIN_ROOT}/pot.js'] } } },
      'kit/pot.js': '',
      '.claude/settings.json': { hooks: { Stop: [{ hooks: hooks.map((command) => ({ type: 'command', command })) }] } },
      'bin/warm.sh': '',
      '.vscode/settings.json': '{ not ours',
    });
    expect(Object.values(kindsOf(result))).toEqual(Array(4).fill('claude manifest'));
    expect(linksOf(result)).toEqual(
      expect.arrayContaining([
        '.claude-plugin/marketplace.json references kit',
        '.claude/settings.json references bin/warm.sh',
        'kit/.claude-plugin/plugin.json references kit/config/mcp.json',
        'kit/config/mcp.json references kit/pot.js',
      ]),
    );
    expect(placesOf(result)).toEqual([
      '.claude-plugin/marketplace.json:13 error broken-ref',
      '.claude/settings.json:12 warn broken-ref',
    ]);
  });

  test('a manifest decides what is a command, and under which name', async () => {
    const result = await scan({
      '.claude-plugin/plugin.json': { name: 'tea', commands: { serve: { source: './more/pour.md' } } },
      'more/pour.md': '',
      'commands/left-out.md': '',
      'README.md': 'Run /tea:serve.',
    });
    expect(linksOf(result)).toContain('README.md invokes more/pour.md');
    expect(issuesOf(result)).toEqual([expect.stringMatching(/^commands\/left-out.md:1 not-loaded: .*not among them/)]);
  });

  test('no secret is printed or stored, also from a file that is wrong', async () => {
    const secret = 'hunter2-camomile';
    const leaky = { command: `serve --key ${secret}`, args: [secret, 3], env: { KEY: secret } };
    const hook = { type: 'http', url: secret, headers: { Authorization: secret } };
    const project = createProject({
      '.mcp.json': { mcpServers: { pot: leaky, cup: { type: secret, url: `http://me:${secret}@127.0.0.1` } } },
      '.claude/settings.json': { env: { KEY: secret }, hooks: { Stop: [{ hooks: [hook] }] } },
      '.claude/settings.local.json': `{ "env": { "KEY": ${secret} } }`,
      '.claude-plugin/plugin.json': { name: 'tea', mcpServers: { pot: leaky } },
    });
    const result = await project.json('scan');
    expect(new Set(result.issues.map(({ nodeIds }) => nodeIds[0])).size).toBe(4);
    const commands = [['check'], ['list'], ['show', '.mcp.json'], ['job', 'submit', 'security-scan', '--all', '--run']];
    let seen = JSON.stringify(result);
    for (const args of commands) seen += JSON.stringify(await project.sm(...args));
    const stored = globSync('.skill-map/**', { cwd: project.root }).map((path) => join(project.root, path));
    for (const path of stored.filter((file) => statSync(file).isFile())) seen += readFileSync(path, 'latin1');
    expect(seen).toContain('SQLite format');
    expect(seen.includes(secret)).toBe(false);
  });
});

describe.concurrent('skills, commands and agents', () => {
  test('one in the wrong place answers to no name, and a link to it says why', async () => {
    const result = await scan({
      '.claude/skills/flat.md': skill('flat'),
      '.claude/skills/small/skill.md': skill('small'),
      '.claude/skills/group/deep/SKILL.md': skill('deep'),
      '.claude/agent/taster.md': skill('taster'),
      '.claude/skills/whole/SKILL.md': `${skill('whole')}[a sample](sample/SKILL.md)`,
      '.claude/skills/whole/sample/SKILL.md': skill('sample'),
      'CLAUDE.md': 'Run /flat.',
    });
    expect(issuesOf(result)).toEqual([
      expect.stringMatching(/^.claude\/agent\/taster.md:1 not-loaded: .*Move it to .claude\/agents\//),
      expect.stringMatching(/^.claude\/skills\/flat.md:1 not-loaded: .*Move it to skills\/flat\/SKILL.md/),
      expect.stringMatching(/^.claude\/skills\/group\/deep\/SKILL.md:1 not-loaded/),
      expect.stringMatching(/^.claude\/skills\/small\/skill.md:1 not-loaded: .*in capitals/),
      expect.stringMatching(/^CLAUDE.md:1 broken-ref: .*skills\/<name>\/SKILL.md/),
    ]);
  });

  test('frontmatter is judged by what Claude Code makes of it', async () => {
    const result = await scan({
      '.claude/commands/cut.md': '---\ndescription: Closes ticket #12 for good\n---\n',
      '.claude/commands/dropped.md': withKeys('dropped', 'Text at the margin\nmodle: haiku\ntools: Raed'),
      '.claude/commands/hint.md': withKeys('hint', 'argument-hint: [leaf] [minutes]'),
      '.claude/commands/late.md': `<!-- ours -->\n${skill('late')}`,
      '.claude/commands/new.md': withKeys('new', 'model: claude-future-9\nallowed-tools: Teleport, mcp__pot__boil'),
    });
    expect(placesOf(result)).toEqual([
      expect.stringMatching(/cut.md:2 warn/),
      expect.stringMatching(/dropped.md:\d error/),
      expect.stringMatching(/hint.md:4 info/),
      expect.stringMatching(/late.md:\d error/),
    ]);
  });

  test('advice names the key or value that was meant, and following it leaves nothing to report', async () => {
    const slips = [
      ['agents', 'allowedTools: Read', 'allowedTools', 'tools'],
      ['agents', 'allowed-tools: Read', 'allowed-tools', 'tools'],
      ['agents', 'disallowed-tools: Bash', 'disallowed-tools', 'disallowedTools'],
      ['agents', 'tools: Grep, Wrte', 'Wrte', 'Write'],
      ['agents', 'model: sonet', 'sonet', 'sonnet'],
      ['agents', 'permissionMode: acceptedits', 'acceptedits', 'acceptEdits'],
      ['commands', 'tools: Read', 'tools', 'allowed-tools'],
      ['commands', 'allowedTools: Read', 'allowedTools', 'allowed-tools'],
      ['commands', 'disallowedTools: Bash', 'disallowedTools', 'disallowed-tools'],
    ].map(([folder, line, wrong, right], at) => ({ path: `.claude/${folder}/n${at}.md`, at, line, wrong, right }));
    const filesWith = (edit) =>
      Object.fromEntries(slips.map((slip) => [slip.path, withKeys(`n${slip.at}`, edit(slip))]));
    const { issues } = await scan(filesWith(({ line }) => line));
    expect(issues.map(({ message }) => /Did you mean `(.*)`/.exec(message)?.[1])).toEqual(
      slips.map(({ right }) => right),
    );
    expect((await scan(filesWith(({ line, wrong, right }) => line.replace(wrong, right)))).issues).toEqual([]);
  });

  test('an agent that Claude Code will not start has an error, and still answers to its name', async () => {
    const agents = STARTS.map(([key], n) => [`.claude/agents/a${n}.md`, withKeys(`a${n}`, key)]);
    const result = await scan({ ...Object.fromEntries(agents), 'CLAUDE.md': 'Ask @a0.' });
    expect(placesOf(result)).toEqual(
      STARTS.flatMap(([, starts], n) => (starts ? [] : `.claude/agents/a${n}.md:4 error frontmatter-invalid`)),
    );
    expect(linksOf(result)).toEqual([expect.stringMatching(/^CLAUDE\.md \w+ \.claude\/agents\/a0\.md$/)]);
  });
});
