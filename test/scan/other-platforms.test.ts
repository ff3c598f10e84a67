// Gemini CLI, Codex, GitHub Copilot, Cursor and the Agent Skills standard. Each case has a folder of its own in one project.
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { skill, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { kindsOf } from '../support/results.ts';

const md = (lines, body = '') => `---\n${lines}\n---\n${body}\n`;
const named = (more, name = 'oven') => md(`name: ${name}\ndescription: Bakes.\n${more}`.trim());
const toml = (more = '') => `name = "oven"\ndescription = "Bakes."\ndeveloper_instructions = "Bake."\n${more}`;

const GEMINI_AGENT = '.gemini/agents/oven.md';
const CODEX_SKILL = '.codex/skills/oven/SKILL.md';
const CODEX_AGENT = '.codex/agents/oven.toml';
const CODEX_PLUGIN = '.codex-plugin/plugin.json';
const CODEX_SHOP = '.agents/plugins/marketplace.json';
const EXTENSION = 'gemini-extension.json';
const KIT = { name: 'kit', version: '1.0.0' };
const shop = (entry) => ({ name: 'shop', plugins: [{ name: 'kit', ...entry }] });

async function scanCases(cases) {
  const result = await createProject(
    Object.assign({}, ...cases.map((files, index) => under(`case${index}`, files))),
  ).scan();
  const issuesIn = (index) => result.issues.filter(({ nodeIds }) => nodeIds[0].startsWith(`case${index}/`));
  return { ...result, issuesIn };
}

describe('faults', () => {
  /** The first file has the one issue, given as `line severity rule: message`. */
  const FAULTS = [
    [{ [GEMINI_AGENT]: named('', 'Big Oven') }, /^2 error frontmatter-invalid: `name` takes only/],
    [{ [GEMINI_AGENT]: named('tools:\n  - glob\n  - Task') }, /^6 error .*no tool `Task`$/],
    [{ [GEMINI_AGENT]: named('tools: [knead_dough]') }, /^4 warn .*no tool `knead_dough`$/],
    [{ [GEMINI_AGENT]: named('tools: ["Bash(git *)"]') }, /^4 error .*nothing after it$/],
    [{ [GEMINI_AGENT]: named('tools: [\n  glob\n]') }, /^6 info frontmatter-malformed/],
    [{ [GEMINI_AGENT]: named('tools: Bash(git *)') }, /^4 error .*own tool names under `tools`\.$/],
    [{ [GEMINI_AGENT]: named('mcp_servers:\n  a:\n    env: {PORT: 80}') }, /^6 error .*must be a string/],
    [
      { [GEMINI_AGENT]: md('name: a\nagent_card_url: https://a.test\nauth: {type: http, scheme: Bearer}') },
      /^4 error .*no `token`/,
    ],
    [{ [GEMINI_AGENT]: named('tools:') }, /^4 error .*has no value/],
    [{ [GEMINI_AGENT]: named('max_turns: 0') }, /^4 error .*above 0/],
    [{ [GEMINI_AGENT]: named('metadata: {a: b}') }, /^4 error unknown-field: .*Remove it\.$/],
    [{ [GEMINI_AGENT]: named('disallowedTools: [replace]') }, /^4 error .*list under `tools` those that the agent may/],
    [{ [GEMINI_AGENT]: md('name: oven\ndescription: Bakes: well') }, /^3 error frontmatter-malformed/],
    [{ [GEMINI_AGENT]: `# Oven\n${named('')}` }, /^2 error .*does not start the file/],
    [{ [GEMINI_AGENT]: named('').replace('---', '---yaml') }, /^1 error .*plain `---`/],
    [{ [GEMINI_AGENT]: md('kind: remote\nname: oven') }, /error .*either `agent_card_url` or/],
    [{ [GEMINI_AGENT]: md('- name: a\n  agent_card_url: https://a.test\n  model: x') }, /^4 error unknown-field/],
    [{ '.gemini/skills/oven/SKILL.md': md('description: Bakes.') }, /^1 error .*no `name`/],
    [{ '.gemini/skills/oven/SKILL.md': md('name: oven\ndescription: Bakes: well') }, /^3 warn frontmatter-malformed/],
    [{ '.gemini/skills/oven/SKILL.md': md('name: oven\ndescription: At #4 heat') }, /^3 warn .*starts a comment/],
    [{ '.gemini/skills/hot/oven/SKILL.md': named('') }, /error not-loaded: .*one folder deep/],
    [{ '.gemini/commands/bake.md': md('description: Bakes.') }, /error not-loaded: .*`\.toml`/],
    [{ '.gemini/commands/theme.toml': 'prompt = "x"' }, /info .*built into/],
    [{ [EXTENSION]: { name: 'kit' } }, /^1 error manifest-invalid: .*no `version`/],
    [{ [EXTENSION]: { ...KIT, name: 'my_kit' } }, /^2 error .*ASCII/],
    [{ [EXTENSION]: '{\n"name": "kit",\n}' }, /^2 error manifest-invalid: .*trailing comma/],
    [{ [EXTENSION]: { ...KIT, contextFileName: 'GONE.md' } }, /^4 error broken-ref: GONE\.md/],
    [{ [EXTENSION]: { ...KIT, skills: './more' } }, /^4 warn .*reads only `skills`/],
    [{ [EXTENSION]: { ...KIT, mcpServers: { a: { args: [] } } } }, /^5 error .*no `command`/],
    [
      { [EXTENSION]: { ...KIT, mcpServers: { a: { command: 'node', args: ['${extensionPath}${/}gone.js'] } } } },
      /^8 error broken-ref: gone\.js/,
    ],
    [{ 'hooks/hooks.json': { hooks: { PreToolUse: [] } }, [EXTENSION]: KIT }, /^3 error .*is Claude Code's$/],
    [
      { 'hooks/hooks.json': { hooks: { AfterTool: [{ hooks: [{ type: 'command' }] }] } }, [EXTENSION]: KIT },
      /^6 error .*no `command`/,
    ],
    [{ 'agents/oven.md': named('color: red'), [EXTENSION]: KIT }, /^4 error unknown-field/],

    [{ [CODEX_SKILL]: md('name: oven') }, /^1 error .*no `description`/],
    [{ [CODEX_SKILL]: md('description: [to do]') }, /^2 error .*must be string/],
    [{ [CODEX_SKILL]: md('description: Bakes: well') }, /^2 warn frontmatter-malformed/],
    [{ [CODEX_SKILL]: '---\ndescription: Bakes.\n' }, /^1 error .*never closed/],
    [{ [CODEX_SKILL]: named('disable-model-invocation: true') }, /^4 warn unknown-field/],
    [{ [CODEX_SKILL]: named('origin: here') }, /^4 info unknown-field/],
    [{ '.agents/skills/.old/oven/SKILL.md': named('') }, /info not-loaded: .*hidden/],
    [{ '.agents/skills/a/b/c/d/e/f/oven/SKILL.md': named('') }, /error not-loaded: .*6 folders/],
    [{ [CODEX_AGENT]: 'name = "oven"\ndescription = "Bakes."' }, /error .*no `developer_instructions`/],
    [{ [CODEX_AGENT]: 'model = "x"', '.codex/config.toml': '' }, /info .*only if config\.toml declares it/],
    [{ [CODEX_AGENT]: toml('model = ') }, /^4 error frontmatter-malformed/],
    [{ [CODEX_AGENT]: toml('nickname_candidates = ["a", "a"]') }, /^4 error .*different names/],
    [{ '.codex/agents/oven.md': named('') }, /error not-loaded: .*`\.toml`/],
    [{ [CODEX_PLUGIN]: { name: 'kit', keywords: 'a' } }, /^3 error .*array of strings/],
    [{ [CODEX_PLUGIN]: { name: 'kit', skills: './gone/' } }, /^3 error broken-ref/],
    [{ [CODEX_PLUGIN]: { name: 'kit', skills: './skills/' } }, /^3 info broken-ref/],
    [{ [CODEX_PLUGIN]: { name: 'kit', skills: '../up' } }, /^3 error .*inside the plugin/],
    [{ [CODEX_PLUGIN]: { interface: { defaultPrompt: ['a', 'b', 'c', 'd'] } } }, /^7 warn .*first 3/],
    [{ [CODEX_SHOP]: shop({ source: { source: 'local', path: './gone' } }) }, /^8 error broken-ref/],
    [{ [CODEX_SHOP]: shop({}) }, /^4 error .*no `source`/],

    [{ 'lib/oven/SKILL.md': named(`compatibility: ${'x'.repeat(501)}`) }, /^4 warn .*500/],
    [{ 'lib/Öfen/SKILL.md': named('', 'Öfen') }, /^2 warn skill-name/],

    [{ '.github/agents/oven.agent.md': md('name: oven') }, /^1 warn .*no `description`/],
    [{ '.github/agents/oven.md': named('handoffs:\n  - label: Next') }, /^5 warn .*no `agent`/],
    [
      { '.github/prompts/go.prompt.md': md('agent: pastry-chfe'), '.github/agents/pastry-chef.md': named('') },
      /^2 warn broken-ref: .*@pastry-chef/,
    ],
    [{ '.cursor/rules/a.mdc': md('alwaysApply: "true"') }, /^2 warn .*must be boolean/],
    [{ '.cursor/rules/a.mdc': `# A\n${md('alwaysApply: true')}` }, /^2 warn .*does not start the file/],
    [{ '.cursor/rules/a.mdc': md('globs: *.ts', '[b](gone.md)') }, /^4 warn broken-ref/],
    [{ '.cursor-plugin/plugin.json': { name: 'kit', rules: './gone' } }, /^3 error broken-ref/],
    [{ '.cursor-plugin/marketplace.json': shop({ source: 'gone' }) }, /^6 error broken-ref/],
  ];
  let result;
  beforeAll(async () => {
    result = await scanCases(FAULTS.map(([files]) => files));
  });

  test.for(FAULTS.map(([files, says], index) => [Object.keys(files)[0], says, index]))(
    '%s: %s',
    ([path, says, index]) => {
      const issues = result.issuesIn(index);
      expect(
        issues.map(({ data, severity, ruleId, message }) => `${data.line} ${severity} ${ruleId}: ${message}`),
      ).toEqual([expect.stringMatching(says)]);
      expect(issues[0].nodeIds).toEqual([`case${index}/${path}`]);
    },
  );
});

describe('advice', () => {
  /** A file, the text in it that the advice is about, and the fields that it must have once the advice is followed. */
  const ADVISED = [
    [GEMINI_AGENT, named('tools: glob, mcp_*'), 'tools: glob, mcp_*', { tools: ['glob', 'mcp_*'] }],
    [GEMINI_AGENT, named('tools: [Bash]'), 'Bash', { tools: ['run_shell_command'] }],
    [GEMINI_AGENT, named('tools: [raed_file]'), 'raed_file', { tools: ['read_file'] }],
    [GEMINI_AGENT, named('tools: [mcp__shop__buy]'), 'mcp__shop__buy', { tools: ['mcp_shop_buy'] }],
    [GEMINI_AGENT, named('allowedTools: [Glob]'), 'allowedTools: [Glob]', { tools: ['glob'] }],
    [GEMINI_AGENT, named('tools: Read, Grep'), 'tools: Read, Grep', { tools: ['read_file', 'grep_search'] }],
    [GEMINI_AGENT, named('maxTurns: 3'), 'maxTurns', { max_turns: 3 }],
    [GEMINI_AGENT, named('color: red'), 'color: red', { name: 'oven' }],
    [GEMINI_AGENT, named('', 'Big Oven'), 'Big Oven', { name: 'big-oven' }],
    ['.gemini/agents/hot/oven.md', named('')],
    ['.gemini/skills/oven.md', named('')],
    ['.gemini/skills/oven/skill.md', named('')],
    [EXTENSION, JSON.stringify({ ...KIT, contextFilename: 'x.md' }), 'contextFilename'],
    ['.agents/skills/oven/Skill.md', named('')],
    [CODEX_AGENT, toml('sandbox_mode = "read_only"'), 'read_only', { sandbox_mode: 'read-only' }],
    [CODEX_AGENT, toml('sandboxMode = "read-only"'), 'sandboxMode', { sandbox_mode: 'read-only' }],
    [CODEX_PLUGIN, '{"apps": "x.md"}', 'x.md'],
    [CODEX_SHOP, JSON.stringify(shop({ source: 'x.md' })), 'x.md'],
    [CODEX_SHOP, JSON.stringify(shop({ source: './', policy: { authentication: 'on_use' } })), 'on_use'],
    ['lib/oven/SKILL.md', named('licence: MIT'), 'licence', { license: 'MIT' }],
    ['.github/instructions/a.instructions.md', md('globs: "*.ts"'), 'globs', { applyTo: '*.ts' }],
    ['.github/instructions/a-instructions.md', md('applyTo: "*.ts"')],
    ['.github/agents/oven.agent.md', named('user-invokable: false'), 'user-invokable', { 'user-invocable': false }],
    ['.github/prompts/oven.agent.md', named('')],
    ['.github/copilot_instructions.md', 'Be brief.'],
    ['.cursor/rules/a.md', md('globs: *.ts'), undefined, { globs: '*.ts' }],
    ['.cursor/rules/a.mdc', md('always_apply: true'), 'always_apply', { alwaysApply: true }],
  ];

  /** Does what the message says, and no more. */
  function follow(message, path, text, wrong) {
    const [, verb, what] = /(Did you mean|Write|Rename it to|Move it to) `([^`]+)`[.?]$/.exec(message) ?? [];
    if (!verb) return [path, message.endsWith('Remove it.') ? text.replace(`${wrong}\n`, '') : text];
    if (wrong) return [path, text.replace(wrong, what)];
    if (!what.endsWith('/')) return [join(dirname(path), what), text];
    const home = what.startsWith('.') ? '' : path.split('/')[0];
    return [join(home, what, path.split('/').at(-1)), text];
  }

  test('following it gives a file that loads and means the same', async () => {
    const before = await scanCases(ADVISED.map(([path, text]) => ({ [path]: text, 'x.md': '' })));
    const followed = ADVISED.map(([path, text, wrong], index) => {
      expect(before.issuesIn(index), path).toHaveLength(1);
      return follow(before.issuesIn(index)[0].message, path, text, wrong);
    });
    const after = await scanCases(followed.map(([path, text]) => ({ [path]: text, 'x.md': '' })));
    for (const [index, [path, , , fields = {}]] of ADVISED.entries()) {
      const nodeAt = ({ nodes }, inner) => nodes.find((node) => node.path === `case${index}/${inner}`);
      const { provider, kind } = nodeAt(before, path);
      expect(after.issuesIn(index), path).toEqual([]);
      expect(nodeAt(after, followed[index][0])).toMatchObject({ provider, kind, frontmatter: fields });
    }
  });
});

describe('what loads', () => {
  const SECRET = 'hunter2-b7c1';
  const server = { command: 'node', args: ['${extensionPath}/run.js', SECRET], env: { KEY: SECRET } };
  /** Each file, with its provider and kind. */
  const FILES = {
    '.gemini/agents/far.md': [
      'gemini agent',
      md(`name: far\nagent_card_url: https://a.test/${SECRET}\nauth: {type: apiKey, key: ${SECRET}}`),
    ],
    '.gemini/agents/many.md': [
      'gemini agent',
      md('- name: east\n  agent_card_url: https://a.test\n- name: west\n  agent_card_json: "{}"'),
    ],
    '.gemini/agents/_draft.md': ['gemini agent', md('name: sketch\ncolor: red')],
    '.gemini/agents/near.md': ['gemini agent', named('tools: ["*", mcp_shop_*, search_file_content]', 'near_by')],
    '.gemini/skills/proof/SKILL.md': ['gemini skill', skill('proof', '[a](skill-notes.md)')],
    '.gemini/skills/proof/skill-notes.md': ['markdown note', named('')],
    'ext/gemini-extension.json': ['gemini manifest', { ...KIT, contextFileName: 'ABOUT.md', mcpServers: { server } }],
    'ext/ABOUT.md': ['gemini note', '@./more.md'],
    'ext/more.md': ['markdown note', '@./last.md'],
    'ext/last.md': ['markdown note', ''],
    'ext/commands/dough/fold.toml': ['gemini command', 'prompt = "See @{package.json}"'],
    'ext/skills/glaze/SKILL.md': ['gemini skill', skill('glaze')],
    'ext/hooks/hooks.json': [
      'gemini manifest',
      { hooks: { Later: [{ hooks: [{ type: 'command', command: `\${extensionPath}/run.js ${SECRET}` }] }] } },
    ],
    '.agents/skills/rye_loaf/SKILL.md': ['codex skill', md('description: Bakes.\nuser-invocable: false')],
    '.agents/plugins/marketplace.json': [
      'codex manifest',
      {
        name: 'shop',
        plugins: [
          { name: 'pan', source: './pan' },
          { name: 'far', source: { source: 'url', url: `https://a:${SECRET}@a.test` } },
          { name: 'new', source: { source: 'registry' } },
        ],
      },
    ],
    '.codex/agents/team/baker.toml': [
      'codex agent',
      `${toml('web_search = "live"').replace('Bake.', 'Use $pan:slice.')}\n[mcp_servers.a.env]\nKEY = "${SECRET}"`,
    ],
    'pan/.codex-plugin/plugin.json': ['codex manifest', { name: 'pan', skills: './own/', mcpServers: { server } }],
    'pan/own/deep/slice/SKILL.md': ['codex skill', skill('slice')],
    'pan/skills/spare/SKILL.md': ['agent-skills skill', skill('spare')],
    'lib/хлеб/SKILL.md': ['agent-skills skill', skill('хлеб', '', 'model: x\n')],
    '.github/copilot-instructions.md': ['github-copilot note', ''],
    '.github/agents/README.md': ['markdown note', ''],
    '.github/agents/lead.md': ['github-copilot agent', named('handoffs: [{label: Go, agent: Mixer}]', 'Lead')],
    '.github/chatmodes/old.chatmode.md': ['github-copilot agent', md('description: Old.')],
    '.github/prompts/rise.prompt.md': ['github-copilot command', md('agent: ask\nargument-hint: [time]')],
    '.github/instructions/web/ts.instructions.md': ['github-copilot note', md('applyTo: "**/*.ts"')],
    '.github/skills/score/SKILL.md': ['github-copilot skill', skill('score')],
    'agents/mix.agent.md': [
      'github-copilot agent',
      named('agent: agent\nmodel: [a, b]\nuser-invocable: false', 'Mixer'),
    ],
    'docs/README.instructions.md': ['markdown note', ''],
    '.claude/agents/own.agent.md': ['claude agent', skill('own')],
    '.cursor/rules/web/style.mdc': ['cursor-ide rule', md('description:\nglobs: *.ts,*.tsx\nalwaysApply: false')],
    '.cursor/commands/cool.md': ['cursor-ide command', 'Cool it.'],
    '.cursor/agents/judge.md': ['cursor-ide agent', md('readonly: true')],
    '.cursor/skills/dust/SKILL.md': ['cursor-ide skill', skill('dust')],
    'tin/.cursor-plugin/plugin.json': ['cursor-ide manifest', { name: 'tin', agents: 'crew', mcpServers: { server } }],
    'tin/crew/taster.md': ['cursor-ide agent', skill('taster')],
    'tin/rules/crust.mdc': ['cursor-ide rule', md('globs: ["*.{a,b}", src/**]')],
    'bad/gemini-extension.json': ['gemini manifest', { name: 'bad' }],
    'bad/commands/burn.toml': ['gemini command', 'prompt = "x"'],
    'AGENTS.md': ['codex note', 'Use $rye_loaf, $pan:slice: and use $skill-creator.'],
    'NAMES.md': ['markdown note', '@west @near_by /dough:fold /kit:glaze /proof /rise /score /cool /judge @style'],
    'LOST.md': ['markdown note', 'Ask the @sketch agent.\nRun /burn.'],
  };
  let project;
  let result;
  const targetsOf = (from) => result.links.filter(({ source }) => source === from).map(({ target }) => target);
  beforeAll(async () => {
    const files = Object.fromEntries(Object.entries(FILES).map(([path, [, content]]) => [path, content]));
    project = createProject({ ...files, 'ext/run.js': '', 'site/page.mdc': '', 'site/commands/x.toml': '' });
    result = await project.scan();
  });

  test('each file goes to its platform', () => {
    expect(kindsOf(result)).toEqual(Object.fromEntries(Object.entries(FILES).map(([path, [kind]]) => [path, kind])));
    expect(result.nodes.find(({ path }) => path.endsWith('crust.mdc')).frontmatter.globs).toEqual([
      '*.{a,b}',
      'src/**',
    ]);
  });

  test('nothing is reported but a refused manifest, and links to what does not load', () => {
    expect(result.issues.map(({ nodeIds, message }) => `${nodeIds[0]} ${message}`).sort()).toEqual([
      expect.stringMatching(/^LOST.md .*\/burn.*gemini-extension.json is refused/),
      expect.stringMatching(/^LOST.md .*@sketch.*draft/),
      expect.stringMatching(/^bad\/gemini-extension.json .*no `version`/),
    ]);
  });

  test('names lead to their files', () => {
    expect(targetsOf('NAMES.md')).toEqual([
      '.gemini/agents/many.md',
      '.gemini/agents/near.md',
      'ext/commands/dough/fold.toml',
      'ext/skills/glaze/SKILL.md',
      '.gemini/skills/proof/SKILL.md',
      '.github/prompts/rise.prompt.md',
      '.github/skills/score/SKILL.md',
      '.cursor/commands/cool.md',
      '.cursor/agents/judge.md',
      '.cursor/rules/web/style.mdc',
    ]);
    expect(targetsOf('AGENTS.md')).toEqual(['.agents/skills/rye_loaf/SKILL.md', 'pan/own/deep/slice/SKILL.md']);
    expect(targetsOf('.codex/agents/team/baker.toml')).toEqual(['pan/own/deep/slice/SKILL.md']);
    expect(targetsOf('.github/agents/lead.md')).toEqual(['agents/mix.agent.md']);
  });

  test('a manifest links what it names', () => {
    expect(targetsOf('ext/gemini-extension.json')).toEqual(
      ['commands', 'hooks/hooks.json', 'skills', 'ABOUT.md', 'run.js'].map((path) => `ext/${path}`),
    );
    expect(targetsOf('ext/hooks/hooks.json')).toEqual(['ext/run.js']);
    expect(targetsOf('ext/ABOUT.md')).toEqual(['ext/more.md']);
    expect(targetsOf('ext/more.md')).toEqual(['ext/last.md']);
    expect(targetsOf('.agents/plugins/marketplace.json')).toEqual(['pan', 'pan/.codex-plugin/plugin.json']);
    expect(targetsOf('tin/.cursor-plugin/plugin.json')).toEqual(['tin/rules', 'tin/crew']);
  });

  test('no secret is printed or stored', () => {
    expect(JSON.stringify(result)).not.toContain(SECRET);
    const stored = project.read('.skill-map/skill-map.db');
    expect([stored.includes('baker.toml'), stored.includes(SECRET)]).toEqual([true, false]);
  });
});
