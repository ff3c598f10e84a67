// The command that reaches a model. It comes from the user's own settings, and gets the prompt on standard input with no shell.

import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { causeOf, SmError } from '../errors.ts';
import { isInside } from '../files/confine.ts';
import type { Project } from '../project/project.ts';
import { type Answer, readAnswer } from './runner-answer.ts';
import { commandAt, type RunnerCommand } from './runner-command.ts';
import { runnerEnvironment } from './runner-environment.ts';
import { findOutage, type Outage } from './runner-outage.ts';

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

export class RunnerFailure extends Error {
  readonly reason: 'runner-error' | 'timeout' | 'user-cancelled';
  readonly exitCode: number | null;

  constructor(reason: RunnerFailure['reason'], message: string, exitCode: number | null = null) {
    super(message);
    this.reason = reason;
    this.exitCode = exitCode;
  }
}

/** The fault is not the job's, and the next job would meet it too. */
export class RunnerUnavailable extends RunnerFailure {
  readonly outage: Outage;

  constructor(outage: Outage) {
    super('runner-error', `the runner ${outage.state}: ${outage.said}`);
    this.outage = outage;
  }
}

export function noRunner({ config }: Project, waiting: number): SmError {
  const [command = ''] = config.settings.jobs.runner;
  return new SmError(
    'runner-missing',
    `The runner \`${command}\` was not found, so ${waiting === 1 ? 'a job that needs' : `${waiting} jobs that need`} a model stay${waiting === 1 ? 's' : ''} queued.`,
    {
      fix: `${likelySlip(command)}Install it, or name another with \`sm config set -g jobs.runner '["command", "argument"]'\`. An agent can also use \`sm job claim --json\` and \`sm record\`.`,
    },
  );
}

function likelySlip(command: string): string {
  if (/\s/.test(command)) return 'It was taken as one word. ';
  if (process.platform === 'win32' && !/\.exe$/i.test(command))
    return 'A batch file counts only if a package manager wrote it; otherwise name the program that it starts. ';
  return /^[^/~].*\//.test(command) ? 'A relative path starts at your home folder. ' : '';
}

/** A repository cannot supply the runner: `npm run` puts its `node_modules/.bin` on the PATH. */
export function findRunner({ config, env, layout }: Project): RunnerCommand | undefined {
  const [command = ''] = config.settings.jobs.runner;
  if (/[\\/]/.test(command)) return commandAt(resolve(layout.home, command.replace(/^~[\\/]/, '')));
  const isProjects = (folder: string) => !layout.isHome && isInside(folder, join(layout.root, 'node_modules'));
  const folders = (env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder) && !isProjects(folder));
  return folders
    .values()
    .map((folder) => commandAt(join(folder, command)))
    .find(Boolean);
}

export async function callRunner(
  project: Project,
  prompt: string,
  deadline: number,
  signal: AbortSignal,
): Promise<Answer> {
  const command = findRunner(project);
  if (!command) throw new RunnerFailure('runner-error', noRunner(project, 1).message);
  // In the project's folder, `claude -p` would load that repository's own hooks and settings without asking.
  const cwd = mkdtempSync(join(tmpdir(), 'sm-runner-'));
  const args = project.config.settings.jobs.runner.slice(1);
  const [program, ...leading] = command;
  const child = spawn(program, [...leading, ...args], {
    cwd,
    env: runnerEnvironment(project.env, cwd),
    detached: process.platform !== 'win32',
  });
  const killGroup = () => {
    try {
      if (child.pid) process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  const { promise, resolve: succeed, reject: fail } = Promise.withResolvers<string>();
  const timer = setTimeout(
    () => fail(new RunnerFailure('timeout', "the runner did not answer within the job's TTL")),
    Math.min(deadline - Date.now(), 2 ** 31 - 1),
  );
  const cancel = () => fail(new RunnerFailure('user-cancelled', 'the runner was stopped'));
  signal.addEventListener('abort', cancel);
  process.once('exit', killGroup);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
      if (output[name].length > MAX_OUTPUT_BYTES)
        fail(new RunnerFailure('runner-error', 'the runner printed more than 16 MB'));
    });
  }
  child.on('error', (error) =>
    fail(new RunnerFailure('runner-error', `the runner could not be started: ${causeOf(error)}`)),
  );
  // A helper that it leaves behind would keep the pipes open.
  child.on('exit', killGroup);
  child.on('close', (code, killedBy) => {
    const said = (output.stderr.trim() || readAnswer(output.stdout).text).trim().slice(-500);
    const refusedQuietly = output.stdout.trim() === '' && findOutage(output, prompt, args) !== undefined;
    if (code === 0 && !refusedQuietly) succeed(output.stdout);
    else
      fail(
        new RunnerFailure(
          'runner-error',
          `the runner ended with ${killedBy ?? `exit code ${code}`}${said && `: ${said}`}`,
          code,
        ),
      );
  });
  child.stdin.on('error', () => {}).end(prompt);
  try {
    const answer = readAnswer(await promise);
    if (answer.isError)
      throw new RunnerFailure('runner-error', `the runner reported an error: ${answer.text.slice(0, 500)}`, 0);
    return answer;
  } catch (error) {
    const outage = signal.aborted ? undefined : findOutage(output, prompt, args);
    throw outage ? new RunnerUnavailable(outage) : error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', cancel);
    process.off('exit', killGroup);
    if (child.exitCode === null && child.signalCode === null) killGroup();
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  }
}
