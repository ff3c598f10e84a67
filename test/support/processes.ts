// Looks at sm's processes through /proc. Elsewhere than on Linux it sees none, and `CAN_SEE_PROCESSES` says so.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

export const CAN_SEE_PROCESSES = existsSync('/proc/self/task');

function read(path) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

export function descendants(pid) {
  let threads = [];
  try {
    threads = readdirSync(`/proc/${pid}/task`);
  } catch {}
  const children = threads.flatMap((thread) =>
    read(`/proc/${pid}/task/${thread}/children`).split(' ').filter(Boolean).map(Number),
  );
  return [...children, ...children.flatMap(descendants)];
}

export const sandboxesOf = (pid) =>
  descendants(pid).filter((child) => read(`/proc/${child}/cmdline`).includes('--permission'));

export const isAlive = (pid) => /^State:\s+[^ZX]/m.test(read(`/proc/${pid}/status`));

export const peakMb = (pid) => Number(/VmHWM:\s+(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;

const residentMb = (pids) =>
  pids.reduce((sum, pid) => sum + Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024, 0);

/** Waits for a started sm, noting each sandbox process and the most memory that one, all, and all of sm held. */
export async function observe({ child, done }) {
  const pids = new Set();
  let [largestMb, sandboxesMb, totalMb] = [0, 0, 0];
  const startedAt = Date.now();
  const timer = setInterval(() => {
    const sandboxes = sandboxesOf(child.pid);
    for (const pid of sandboxes) pids.add(pid);
    sandboxesMb = Math.max(sandboxesMb, residentMb(sandboxes));
    // A child that has not yet started its program shows its parent's pages.
    const started = descendants(child.pid).filter((pid) => !read(`/proc/${pid}/cmdline`).includes('sm.cjs'));
    totalMb = Math.max(totalMb, residentMb([child.pid, ...started]));
    for (const pid of pids) largestMb = Math.max(largestMb, peakMb(pid));
  }, 5);
  const result = await done;
  clearInterval(timer);
  return { ...result, pids: [...pids], largestMb, sandboxesMb, totalMb, seconds: (Date.now() - startedAt) / 1000 };
}
