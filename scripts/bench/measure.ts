import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const REPOSITORY = join(import.meta.dirname, '..', '..');
export const SM = join(REPOSITORY, 'host/bin/sm.cjs');
/** npm runs this script on the pinned Node. Users start from their own. */
export const USERS_NODE = process.env.npm_node_execpath ?? process.execPath;

const scratch = mkdtempSync(join(tmpdir(), 'sm-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function folderWith(name: string, files: Iterable<[string, string]> = []): string {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

export function start(args: string[], cwd: string, node = USERS_NODE): ChildProcessWithoutNullStreams {
  return spawn(node, args, { cwd, env: { PATH: process.env.PATH, HOME: folderWith('home') } });
}

export interface Run {
  seconds: number;
  /** The most that all its processes held at one moment. Zero unless it was asked for, and off Linux. */
  peakMb: number;
  stdout: string;
  stderr: string;
}

/** Times a whole process. Watching its memory costs time, so the two are asked for apart. */
export function run(args: string[], cwd: string, { watchMemory = false, node = USERS_NODE } = {}): Promise<Run> {
  const startedAt = performance.now();
  const child = start(args, cwd, node);
  const outcome = { peakMb: 0, stdout: '', stderr: '' };
  const sample = () => {
    outcome.peakMb = Math.max(outcome.peakMb, residentMb(child.pid ?? 0));
  };
  const timer = watchMemory ? setInterval(sample, 15) : undefined;
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk: Buffer) => {
      outcome[name] += chunk;
    });
  }
  return new Promise((resolve, reject) =>
    child.on('close', (code) => {
      clearInterval(timer);
      // A run in which a plugin gave up did less work, and must not count.
      if ((code === 0 || code === 1) && !/^plugin /m.test(outcome.stderr))
        resolve({ ...outcome, seconds: (performance.now() - startedAt) / 1000 });
      else reject(new Error(`${args.join(' ')} ended with ${code}:\n${outcome.stderr.slice(0, 2000)}`));
    }),
  );
}

/** Of a process and all below it. */
export function residentMb(pid: number): number {
  try {
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + residentMb(Number(child)), own);
  } catch {
    return 0;
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Runs the contenders in turn, round after round, so that a slow spell hits them all. The first round warms up. */
export async function race<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<Run>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<Run>>(contenders).map(([name, once]) => ({
    name,
    once,
    seconds: [] as number[],
  }));
  for (let round = 0; round <= rounds; round++)
    for (const { once, seconds } of entries) seconds.push((await once()).seconds);
  return Object.fromEntries(entries.map(({ name, seconds }) => [name, median(seconds.slice(1))])) as Record<
    Name,
    number
  >;
}

/** With no stored result. Caches of compiled code in the home folder stay, as they do for a user. */
export function firstScan(cwd: string, options?: { watchMemory: boolean }, ...flags: string[]): Promise<Run> {
  rmSync(join(cwd, '.skill-map'), { recursive: true, force: true });
  rmSync(join(folderWith('home'), '.skill-map/cache/scans-1'), { recursive: true, force: true });
  return run([SM, 'scan', ...flags], cwd, options);
}

export function report(work: string, figure: string, target = '', isMet?: boolean): void {
  console.log(
    [work.padEnd(44), figure.padEnd(34), target.padEnd(22), isMet === undefined ? '' : isMet ? 'met' : 'MISSED']
      .join('')
      .trimEnd(),
  );
}
