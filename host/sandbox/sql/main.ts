// The process that runs one plugin's SQL. A statement can run for ever, so it runs on a worker thread
// while this one watches the memory and the host.
import { isMainThread, Worker } from 'node:worker_threads';
import { decodeFrames, encodeFrame } from '../frames.ts';
import { LIMITS, MB } from '../limits.ts';
import { die } from '../process/channel.ts';
import { serveSql } from './database.ts';

if (isMainThread) {
  const worker = new Worker(__filename, { workerData: process.argv.slice(2) });
  process.stdin.on(
    'data',
    decodeFrames((_header, request) => worker.postMessage(request)),
  );
  process.stdin.on('close', die);
  process.stdout.on('error', die);
  process.on('SIGINT', () => {});
  worker.on('message', (reply: string) => process.stdout.write(encodeFrame({}, reply)));
  worker.on('exit', die);
  worker.once('online', () => {
    const ceiling = process.memoryUsage.rss() + LIMITS.memoryMb * MB * 1.5;
    setInterval(() => process.memoryUsage.rss() > ceiling && die(), 5);
  });
} else {
  serveSql();
}
