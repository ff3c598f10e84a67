import { Worker } from 'node:worker_threads';
import { distPath } from '../package-info.ts';

/** Counts tokens on another thread, beside the sandbox's work. */
export class TokenCounter {
  readonly #waiting: PromiseWithResolvers<number[]>[] = [];
  #worker: Worker | undefined;

  start(): Worker {
    this.#worker ??= new Worker(distPath('token-worker.js'), { execArgv: [] })
      .on('message', (counts: number[]) => this.#waiting.shift()?.resolve(counts))
      .on('error', (error) => {
        this.#worker = undefined;
        for (const { reject } of this.#waiting.splice(0)) reject(error);
      });
    return this.#worker;
  }

  count(texts: string[]): Promise<number[]> {
    const counts = Promise.withResolvers<number[]>();
    this.#waiting.push(counts);
    this.start().postMessage(texts);
    return counts.promise;
  }

  close(): void {
    void this.#worker?.terminate();
    this.#worker = undefined;
  }
}
