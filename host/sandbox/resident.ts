import { closeSync, openSync, readSync } from 'node:fs';

/** Linux's account of a process, in kilobytes whatever the size of a page. */
export const OWN_STATUS = '/proc/self/status';

const text = Buffer.allocUnsafe(64 * 1024);

function residentBytesIn(status: number): number {
  const length = readSync(status, text, 0, text.length, 0);
  return Number(/^VmRSS:\s*(\d+)/m.exec(text.toString('latin1', 0, length))?.[1] ?? 0) * 1024;
}

/** Node opens a file for each measurement, which a locked-down process cannot. Call this before it locks. */
export function ownResidentBytes(openStatus?: number): () => number {
  try {
    const status = openStatus ?? openSync(OWN_STATUS, 'r');
    if (residentBytesIn(status) > 0) return () => residentBytesIn(status);
  } catch {
    // There is no such file outside Linux.
  }
  return process.memoryUsage.rss;
}

/** The kernel's own figure, which a process cannot misstate. Undefined where there is none. */
export function residentBytesOf(pid: number | undefined): number | undefined {
  let status: number | undefined;
  try {
    status = openSync(`/proc/${pid}/status`, 'r');
    return residentBytesIn(status);
  } catch {
    return undefined;
  } finally {
    if (status !== undefined) closeSync(status);
  }
}
