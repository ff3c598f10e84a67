// Made-up plugins for Claude Code. `npm run test:external` asks Claude Code itself whether each is sorted rightly.
const MANIFEST = '.claude-plugin/plugin.json';
const RUN = { type: 'command', command: 'true' };

const text = (frontmatter) => `---\n${frontmatter}\n---\nSteep for three minutes.\n`;
const SOUND_FILE = text('description: Makes tea');
const manifest = (fields, files = {}) => ({ [MANIFEST]: fields, ...files });
const hooks = (events) => ({ 'hooks/hooks.json': { hooks: events } });
const hook = (entry) => hooks({ Stop: [{ hooks: [entry] }] });
const server = (entry) => ({ '.mcp.json': { mcpServers: { kettle: entry } } });
const agent = (frontmatter) => ({ 'agents/taster.md': text(frontmatter) });
const skill = (frontmatter) => ({ 'skills/brew/SKILL.md': text(frontmatter) });

/** Claude Code refuses each of these, or drops a part of it. */
export const FAULTY = {
  'trailing-comma': manifest('{ "name": "trailing-comma", }'),
  'comment-in-manifest': manifest('{ // ours\n "name": "comment-in-manifest" }'),
  'manifest-is-a-list': manifest('[]'),
  'empty-manifest': manifest(''),
  'no-name': manifest({ name: undefined }),
  'name-with-a-space': manifest({ name: 'green tea' }),
  'name-is-a-number': manifest({ name: 7 }),
  'version-is-a-number': manifest({ version: 1 }),
  'agents-folder': manifest({ agents: ['./agents'] }, agent('description: Tastes')),
  'agents-missing': manifest({ agents: ['./agents/gone.md'] }),
  'agents-is-a-number': manifest({ agents: 3 }),
  'commands-without-dot': manifest({ commands: 'more' }, { 'more/pour.md': SOUND_FILE }),
  'commands-missing': manifest({ commands: ['./gone.md'] }),
  'commands-absolute': manifest({ commands: '/more' }),
  'commands-outside': manifest({ commands: './../no-name' }),
  'command-with-no-source': manifest({ commands: { pour: { description: 'Pours' } } }),
  'skills-missing': manifest({ skills: './gone' }),
  'skills-without-dot': manifest({ skills: 'skills/' }, skill('description: Brews')),
  'skills-as-objects': manifest({ skills: [{ name: 'brew' }] }),
  'hooks-file-missing': manifest({ hooks: './gone.json' }),
  'hooks-folder': manifest({ hooks: './hooks' }, hook(RUN)),
  'servers-file-missing': manifest({ mcpServers: './gone.json' }),
  'inline-server-without-command': manifest({ mcpServers: { kettle: { args: [] } } }),
  'option-without-title': manifest({ userConfig: { heat: { type: 'number' } } }),
  'hooks-not-json': { 'hooks/hooks.json': '{ "hooks": ' },
  'hooks-without-wrapper': { 'hooks/hooks.json': { Stop: [{ hooks: [RUN] }] } },
  'hooks-as-a-list': hooks([RUN]),
  'event-in-lower-case': hooks({ preToolUse: [{ hooks: [RUN] }] }),
  'event-misspelt': hooks({ SesionStart: [{ hooks: [RUN] }] }),
  'event-is-no-list': hooks({ Stop: { hooks: [RUN] } }),
  'hook-without-group': hooks({ Stop: [RUN] }),
  'matcher-is-a-list': hooks({ PreToolUse: [{ matcher: ['Bash'], hooks: [RUN] }] }),
  'hook-without-command': hook({ type: 'command' }),
  'hook-without-type': hook({ command: 'true' }),
  'hook-of-unknown-type': hook({ type: 'shell', command: 'true' }),
  'hook-without-prompt': hook({ type: 'prompt' }),
  'timeout-as-text': hook({ ...RUN, timeout: '5' }),
  'servers-not-json': { '.mcp.json': '{ "mcpServers": { ' },
  'server-without-command': server({ args: ['boil'] }),
  'server-url-without-type': server({ url: 'http://127.0.0.1/mcp' }),
  'server-without-url': server({ type: 'http' }),
  'server-args-as-text': server({ command: 'true', args: 'boil' }),
  'server-env-number': server({ command: 'true', env: { HEAT: 90 } }),
  'quote-never-closed': agent('name: taster\ndescription: "Tastes'),
  'text-at-the-margin': agent('name: taster\ndescription: Tastes\nUse it after brewing.\nmodel: haiku'),
  'example-over-lines': skill('description: Brews. For one\n  user: brew me a cup\n  assistant: at once'),
};

/** These look doubtful, and load whole. */
export const SOUND = {
  'author-as-text': manifest({ author: 'The kitchen' }),
  'unknown-key': manifest({ flavour: 'green' }),
  'listed-agent': manifest({ agents: './staff/taster.md' }, { 'staff/taster.md': SOUND_FILE }),
  'named-command': manifest({ commands: { pour: { source: './a.md' } } }, { 'a.md': SOUND_FILE }),
  'inline-hooks': manifest({ hooks: { Stop: [{ hooks: [RUN] }] } }),
  'servers-without-wrapper': { '.mcp.json': { kettle: { command: 'true' } } },
  'remote-server': server({ type: 'http', url: 'http://127.0.0.1/mcp' }),
  'prompt-hook': hook({ type: 'prompt', prompt: 'Is the kettle off?' }),
  'colon-in-description': skill('description: Use when: the pot is empty'),
  'hint-in-brackets': skill('description: Brews\nargument-hint: [leaf] [minutes]'),
  'key-set-twice': agent('name: taster\ndescription: Tastes\ndescription: Sips'),
  'bracket-at-the-margin': agent('name: taster\ndescription: Tastes\ntools: [\n  Read,\n]'),
  'nested-bracket-level-with-key': skill('description: Brews\nmetadata:\n  tags: [\n    tea,\n  ]'),
  'agent-without-name': agent('description: Tastes'),
};

/** One project with each plugin in `plugins/<name>`. */
export function filesOf(plugins) {
  const entries = Object.entries(plugins).flatMap(([name, files]) => {
    const given = files[MANIFEST];
    const whole = { ...files, [MANIFEST]: typeof given === 'string' ? given : { name, ...given } };
    return Object.entries(whole).map(([path, content]) => [`plugins/${name}/${path}`, content]);
  });
  return Object.fromEntries(entries);
}

export function pluginsWithErrors({ issues }) {
  const paths = issues.filter(({ severity }) => severity === 'error').map(({ nodeIds }) => nodeIds[0]);
  return [...new Set(paths.map((path) => path.split('/')[1]))].sort();
}

const WARMS = '---\ndescription: Warms the pot.\n---\nWarm it.';

/** Folders with a SKILL.md among commands, and which of the names that their files suggest are commands. */
export const SKILLS_AS_COMMANDS = {
  files: {
    'kit/.claude-plugin/plugin.json': { name: 'kit', commands: ['./skills/brew/', './lib/pour', './more'] },
    'pot/.claude-plugin/plugin.json': { name: 'pot' },
    ...Object.fromEntries(
      ['kit/skills/brew', 'kit/lib/pour', 'kit/more/stir', 'pot/commands/fill', '.claude/commands/sip'].flatMap(
        (folder) => ['SKILL.md', 'beside.md', 'references/under.md'].map((file) => [`${folder}/${file}`, WARMS]),
      ),
    ),
  },
  known: ['/kit:brew', '/kit:pour', '/kit:stir', '/pot:fill', '/sip', '/sip:references:under'],
  unknown: [
    '/kit:SKILL',
    '/kit:beside',
    '/kit:references:under',
    '/kit:stir:beside',
    '/pot:fill:references:under',
    '/sip:beside',
  ],
};

const withHyphens = {
  comment: 'description: Tastes all\n# --- what it may use ---\ntools: Read\n---',
  glued: 'description: Tastes all\ntools: Read---',
  indented: 'description: Tastes all\ntools: Read\n  ---',
  last: 'tools: Read\ndescription: Tastes --- all\n---',
  longer: 'description: Tastes all\ntools: Read\n-----',
  quoted: 'description: "Tastes --- all"\ntools: Read\n---',
  table: 'description: |\n  | Tastes all |\n  |---|\ntools: Read\n---',
  trailing: 'description: Tastes all\ntools: Read # --- little\n# --- the end ---\n---',
};

/** Agents with more hyphens in their frontmatter than its fences. */
export const HYPHENS = {
  files: Object.fromEntries(
    Object.entries(withHyphens).map(([name, rest]) => [
      `.claude/agents/${name}.md`,
      `---\nname: ${name}\n${rest}\nSip.\n`,
    ]),
  ),
  readWhole: ['glued', 'indented', 'longer', 'trailing'],
};

/** A key of an agent, and whether Claude Code starts it. */
export const STARTS = [
  ['tools: All tools', false],
  ['tools: [search, editFiles]', false],
  ['tools: search, Read', true],
  ['tools: "*"', true],
  ['tools: []', true],
  ['model: Haiku', true],
];
