// The process that runs one plugin's SQL. A statement can run for ever, so it runs on a worker thread
// while this one watches the memory and the host.
import { isMainThread, Worker } from 'node:worker_threads';
import { decodeFrames, encodeFrame } from '../frames.ts';
import { callsForSql } from '../kernel/allowed-calls.ts';
import { LockDown, limitResources } from '../kernel/lock-down.ts';
import { allowOnly } from '../kernel/seccomp.ts';
import { LIMITS, MB } from '../limits.ts';
import { die } from '../process/channel.ts';
import { ownResidentBytes } from '../resident.ts';
import { serveSql } from './database.ts';
import type { SqlArguments } from './protocol.ts';

/** A journal holds each page of the database at most once, with a few bytes beside it. */
const LARGEST_FILE_BYTES = LIMITS.storeBytes * 2;

function confine({ missing }: SqlArguments): void {
  const lockDown = new LockDown(missing);
  lockDown.apply('limits', (kernel) => limitResources(kernel, LARGEST_FILE_BYTES));
  lockDown.apply('seccomp', (kernel) => allowOnly(kernel, callsForSql(process.pid)));
  lockDown.finish(['seccomp', 'limits', 'landlock']);
}

function supervise(given: SqlArguments): void {
  const residentBytes = ownResidentBytes(given.status);
  const worker = new Worker(__filename, { workerData: given });
  process.stdin.on('close', die);
  process.stdout.on('error', die);
  process.on('SIGINT', () => {});
  worker.on('exit', die);
  // Its first message says that it has loaded its code.
  worker.once('message', () => {
    confine(given);
    const ceiling = residentBytes() + LIMITS.memoryMb * MB * LIMITS.watchdogFactor;
    setInterval(() => residentBytes() > ceiling && die(), 5);
    worker.on('message', (reply: string) =>
      process.stdout.write(encodeFrame({ residentBytes: residentBytes() }, reply)),
    );
    process.stdin.on(
      'data',
      decodeFrames((header, request) => worker.postMessage([header, request])),
    );
  });
}

if (isMainThread) supervise(JSON.parse(process.argv[2] ?? ''));
else serveSql();
