// The memory of `sm serve` and its sandbox processes over many rescans, each followed by the requests that the page makes.
// Usage: node scripts/bench/serve-memory.ts [folder or number of nodes] [rescans]
import { execFileSync } from 'node:child_process';
import { serveProject } from './served-project.ts';

const [source = '1000', rescans = '500'] = process.argv.slice(2);
const SAMPLES = 10;
const server = await serveProject(source);

const rows = [];
for (let sample = 1; sample <= SAMPLES; sample++) {
  // Garbage comes and goes, so the least that was held says most about a leak.
  const seen = [];
  const startedAt = performance.now();
  for (let scan = 0; scan < Number(rescans) / SAMPLES; scan++) {
    await server.save(`Edit ${sample}.${scan}`);
    for (const route of ['scan', 'plugins']) await (await fetch(`${server.url}/api/${route}`)).arrayBuffer();
    seen.push(residentMegabytes());
  }
  const range = (values: number[]) => `${Math.min(...values)} to ${Math.max(...values)}`;
  rows.push({
    rescans: sample * seen.length,
    'host MB': range(seen.map(({ host }) => host)),
    'sandboxes MB': range(seen.map(({ sandboxes }) => sandboxes)),
    'ms a round': Math.round((performance.now() - startedAt) / seen.length),
  });
}
console.table(rows);
await server.stop();

function residentMegabytes(): { host: number; sandboxes: number } {
  const processes = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const total = (column: number) =>
    Math.round(processes.reduce((sum, row) => sum + (row[column] === server.pid ? (row[2] ?? 0) : 0), 0) / 1024);
  return { host: total(0), sandboxes: total(1) };
}
