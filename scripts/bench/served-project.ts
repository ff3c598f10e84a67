// `sm serve` on a throwaway project, for the benchmarks of the server and its page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { WebSocket } from 'ws';

const REPOSITORY = join(import.meta.dirname, '..', '..');

/** `source` is a folder to copy, or a number of nodes to make up. The example's plugin joins the built-in ones. */
export async function serveProject(source: string) {
  const home = mkdtempSync(join(tmpdir(), 'sm-bench-'));
  const root = join(home, 'project');
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  if (/^\d+$/.test(source)) makeUp(Number(source), write);
  else cpSync(source, root, { recursive: true });
  const plugins = '.skill-map/plugins';
  cpSync(join(REPOSITORY, 'examples/project', plugins), join(root, plugins), { recursive: true });
  write('edited.md', '# Edited\n');

  // The launcher is left out, so that the pid is the host's. Its flag is not: it halves the young generation.
  const child = spawn(
    process.execPath,
    ['--max-semi-space-size=16', join(REPOSITORY, 'dist/cli.js'), 'serve', '--port', '0', '--no-open'],
    {
      cwd: root,
      env: { HOME: home, SKILL_MAP_SCAN_WATCH_DEBOUNCE_MS: '5' },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  child.stderr.pipe(process.stderr);
  const [firstLine]: string[] = await once(createInterface(child.stderr), 'line');
  const url = /http:\S+/.exec(firstLine ?? '')?.[0];
  if (!url) throw new Error(`sm serve did not start: ${firstLine}`);
  const socket = new WebSocket(`${url}/ws`).on('message', (frame) => socket.emit(JSON.parse(String(frame)).type));
  await once(socket, 'watcher.started');

  return {
    url,
    pid: child.pid as number,
    /** Adds a line to one file, and waits for the scan that follows. */
    async save(line: string): Promise<void> {
      appendFileSync(join(root, 'edited.md'), `${line}\n`);
      await once(socket, 'scan.completed');
    },
    async stop(): Promise<void> {
      child.kill();
      await once(child, 'exit');
      rmSync(home, { recursive: true });
    },
  };
}

/** Packages of 25 files. Each file links to another in its package, and every fourth to one far away. */
function makeUp(count: number, write: (path: string, text: string) => void): void {
  const pathOf = (index: number) => {
    const inPackage = [
      `skills/n${index}/SKILL.md`,
      `agents/n${index}.md`,
      `commands/n${index}.md`,
      `docs/n${index}.md`,
    ];
    return `packages/package-${Math.floor(index / 25)}/.claude/${inPackage[index % 4]}`;
  };
  for (let index = 0; index < count; index++) {
    const targets = [index - Math.ceil((index % 25) * 0.6), ...(index % 4 === 0 ? [(index * 7919) % count] : [])];
    const links = targets.map((target) => `See [this](/${pathOf(target)}).`).join('\n');
    write(pathOf(index), `---\nname: n${index}\ndescription: Use when asked for ${index}.\n---\n${links}\n`);
  }
}
