/** What Claude Code and its peers answer to without any file. A project's own command of the same name still links. */
export const BUILT_IN_COMMANDS = new Set(
  `about add-dir agents approvals auth batch bashes branch btw bug chat chrome clear code-review color commands compact compress
  config context copy cost debug desktop diff directory docs doctor editor effort exit export extensions fast feedback fork help
  hooks ide init insights install-github-app install-slack-app keybindings login logout loop mcp memory mention model new
  output-style passes permissions plan plugin plugins pr-comments privacy-settings quit release-notes reload-plugins
  remote-control remote-env rename reset restore resume review rewind sandbox schedule security-review settings simplify skills
  stats status statusline tasks teleport terminal-setup theme todos tools undo upgrade usage vim voice`.split(/\s+/),
);

export const BUILT_IN_AGENTS = new Set(['explore', 'plan', 'general-purpose', 'claude', 'bash', 'statusline-setup']);
