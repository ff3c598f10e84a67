import { execFile } from 'node:child_process';

export interface Outcome {
  ok: boolean;
  stdout: string;
  stderr: string;
}

/** A linter that finds something exits with a failure, so that is no error here. */
export function node(args: string[], cwd: string, env = process.env): Promise<Outcome> {
  return new Promise((resolve) =>
    execFile(process.execPath, args, { cwd, env }, (error, stdout, stderr) => resolve({ ok: !error, stdout, stderr })),
  );
}
