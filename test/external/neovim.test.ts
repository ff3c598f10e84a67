// Real Neovim, set up by the very lines that the manual gives.
import { execFile, execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createProject, REPOSITORY, SM, temporaryFolder, writeFiles } from '../support/project.ts';

const SESSION = `
local function await(what, condition) assert(vim.wait(60000, condition, 20), 'no ' .. what) end
local function session()
  local seen = {}
  vim.cmd('edit CLAUDE.md')
  vim.api.nvim_buf_set_lines(0, 1, 1, false, { '😀 Follow [the guide](docs/Guide.md).' })
  await('diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  seen.code = found.code or found.user_data.lsp.code
  seen.covered = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)

  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.lsp.buf.code_action()
  await('fix', function() return #vim.diagnostic.get(0) == 0 end)
  seen.fixed = vim.fn.getline(2)

  vim.api.nvim_win_set_cursor(0, { 1, 6 })
  vim.lsp.buf.definition()
  await('jump', function() return vim.fn.expand('%:t') ~= 'CLAUDE.md' end)
  seen.jumpedTo = vim.fn.expand('%:p')
  return seen
end
local _, seen = pcall(session)
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd('qall!')
`;

test('Neovim shows a diagnostic for an unsaved change, applies its fix, and jumps to a command', async () => {
  const project = createProject({
    'CLAUDE.md': 'Run /deploy first.\r\n',
    'docs/guide.md': '# Guide\n',
    '.claude/commands/deploy.md': '---\ndescription: Deploys.\n---\nDeploy.\n',
  });
  const manual = readFileSync(join(REPOSITORY, 'docs/editors.md'), 'utf8');
  const [current, older] = [...manual.matchAll(/```lua\n(.*?)```/gs)].map(([, lines]) => lines);
  const minor = Number(/v0\.(\d+)/.exec(execFileSync('nvim', ['--version'], { encoding: 'utf8' }))?.[1] ?? 11);
  const folder = temporaryFolder();
  writeFiles(folder, { 'init.lua': minor < 11 ? older : current, 'session.lua': SESSION });
  symlinkSync(SM, join(folder, 'sm'));

  const args = ['--headless', '-n', '-u', join(folder, 'init.lua'), '-c', `luafile ${join(folder, 'session.lua')}`];
  const env = { ...project.env, PATH: folder + delimiter + project.env.PATH };
  const { stdout } = await promisify(execFile)('nvim', args, { cwd: project.root, env, timeout: 80_000 });
  expect(JSON.parse(stdout)).toEqual({
    code: 'broken-ref',
    covered: '[the guide](docs/Guide.md)',
    fixed: '😀 Follow [the guide](docs/guide.md).',
    jumpedTo: join(project.root, '.claude/commands/deploy.md'),
  });
  expect([project.read('CLAUDE.md'), project.has('.skill-map')]).toEqual(['Run /deploy first.\r\n', false]);
});
