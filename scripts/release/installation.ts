// A built copy of sm, the release's or ours, at work on one project.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export class Installation {
  readonly folder: string;
  readonly root: string;
  readonly home: string;

  constructor(folder: string, root: string, home: string) {
    this.folder = folder;
    this.root = root;
    this.home = home;
  }

  /** What the command prints. Issues found are no failure. */
  run(...args: string[]): Promise<string> {
    return new Promise((resolve, reject) => {
      execFile(process.execPath, this.#words(args), this.#options(), (error, stdout, stderr) =>
        error && error.code !== 1 ? reject(new Error(`sm ${args.join(' ')}: ${stderr}`)) : resolve(stdout),
      );
    });
  }

  async exitCode(...args: string[]): Promise<number> {
    const [code] = await once(
      spawn(process.execPath, this.#words(args), { ...this.#options(), stdio: 'ignore' }),
      'close',
    );
    return code;
  }

  async json<T = unknown>(...args: string[]): Promise<T> {
    return JSON.parse(await this.run(...args, '--json'));
  }

  async whileServing<T>(work: (url: string) => Promise<T>): Promise<T> {
    const words = this.#words(['serve', '--no-open', '--no-watcher', '--port', '0']);
    const child = spawn(process.execPath, words, this.#options());
    const closed = once(child, 'close');
    try {
      for await (const line of createInterface(child.stderr)) {
        const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
        if (url) return await work(url);
      }
      throw new Error('sm serve did not start');
    } finally {
      child.stderr.resume();
      child.kill();
      await closed;
    }
  }

  #words(args: string[]): string[] {
    return [join(this.folder, 'host/bin/sm.cjs'), ...args];
  }

  #options() {
    return { cwd: this.root, env: { PATH: process.env.PATH, HOME: this.home } };
  }
}
