// The real Claude Code, for `npm run test:external` on Linux: a pinned copy that sees a scratch home and no network but a mock.
import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { REPOSITORY } from './project.ts';
import { installOnce } from './scratch-install.ts';

const VERSION = '2.1.353';
const PACKAGE = `@anthropic-ai/claude-code-linux-${process.arch}`;
const FOLDER = join(REPOSITORY, 'node_modules', '.cache', `claude-code-${VERSION}`);

export const CLAUDE = join(FOLDER, 'node_modules', PACKAGE, 'claude');

const run = promisify(execFile);

export const installClaudeCode = () => installOnce(FOLDER, [`${PACKAGE}@${VERSION}`]);

/**
 * Runs `command`, which is `CLAUDE` or starts `claude`, in a new network namespace with a mock of the API in it.
 * `home` is a scratch folder. `options` may hold `cwd`, `env`, `input`, and the mock's `answer` or its `refusal`
 * (`{ status, type, message, headers }`). Its `toolCalls` (`{ name, input }`) come before the answer.
 * Resolves to `{ code, stdout, stderr, requests }`.
 */
export async function runOffline(home, command, args, options = {}) {
  const env = {
    PATH: dirname(CLAUDE),
    HOME: home,
    CLAUDE_CONFIG_DIR: join(home, '.claude'),
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    ANTHROPIC_API_KEY: 'made-up-key',
    ...options.env,
  };
  const namespaces = process.getuid() === 0 ? ['--net'] : ['--net', '--map-root-user'];
  const mock = [process.execPath, join(import.meta.dirname, 'mock-api.ts')];
  const running = run('unshare', [...namespaces, 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...mock], {
    env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin` },
    maxBuffer: 64 * 1024 * 1024,
  });
  running.child.stdin.on('error', () => {}).end(JSON.stringify({ cwd: home, ...options, command, args, env }));
  return JSON.parse((await running).stdout);
}
