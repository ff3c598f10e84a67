/** Every runner gets these, since any command may be Claude Code behind a script, or with flags of the user's own choosing. */
const ISOLATION = {
  CLAUDE_CODE_DISABLE_ATTACHMENTS: '1',
  CLAUDE_CODE_DISABLE_CLAUDE_MDS: '1',
  CLAUDE_CODE_DISABLE_AUTO_MEMORY: '1',
  // Stops hooks, skills and plugins. Unlike `--bare` and `--restricted`, it keeps every way of logging in.
  CLAUDE_CODE_SAFE_MODE: '1',
};

export function runnerEnvironment(env: NodeJS.ProcessEnv, cwd: string): NodeJS.ProcessEnv {
  // Left to itself, Claude Code retries a refusal for minutes, and the job would time out instead of going back to the queue.
  return { CLAUDE_CODE_MAX_RETRIES: '2', ...env, ...ISOLATION, PWD: cwd };
}
