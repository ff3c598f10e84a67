import type { Command } from 'commander';
import { SmError } from '../../errors.ts';
import { queueHook } from '../../jobs/queue-hook.ts';
import { Project, type ProjectOptions } from '../../project/project.ts';
import { Terminal } from '../print/terminal.ts';

export interface GlobalFlags {
  global?: boolean;
  json?: boolean;
  verbose?: number;
  quiet?: boolean;
  color?: boolean;
  db?: string;
  pluginDir?: string[];
  plugins?: boolean;
  builtIns?: boolean;
}

/** What a verb does. It returns the exit code, or nothing for 0. */
// biome-ignore lint/suspicious/noConfusingVoidType: most verbs return nothing.
type Work<Args extends unknown[]> = (...args: Args) => Promise<number | void> | number | void;

/** Adds a verb's commands to the program. */
export type Register = (program: Command, session: Session) => void;

/** One run of the command: its flags, its output and the projects that it opens. */
export class Session {
  readonly out = new Terminal();
  flags: GlobalFlags = {};
  exitCode = 0;
  readonly #projects: Project[] = [];
  #startedAt = performance.now();

  get elapsedMs(): number {
    return Math.round(performance.now() - this.#startedAt);
  }

  get json(): boolean {
    return this.flags.json ?? /^(1|true)$/.test(process.env.SKILL_MAP_JSON ?? '');
  }

  /** Wraps a verb for commander's `.action`, adding the `done in …` line. */
  action<Args extends unknown[]>(work: Work<Args>, { timed = true } = {}): (...args: Args) => Promise<void> {
    return async (...args) => {
      this.useFlags((args.at(-1) as Command).optsWithGlobals());
      this.#startedAt = performance.now();
      this.exitCode = (await work(...args)) ?? 0;
      if (timed) this.out.status({ text: `done in ${formatDuration(this.elapsedMs)}`, style: 'dim' });
    };
  }

  useFlags(flags: GlobalFlags): void {
    this.flags = flags;
    this.out.verbosity = flags.quiet ? -1 : (flags.verbose ?? 0);
    this.out.useColor = flags.color !== false && !process.env.NO_COLOR;
  }

  open(options: ProjectOptions = {}): Project {
    const { flags } = this;
    const project = new Project({
      global: flags.global ?? process.env.SKILL_MAP_SCOPE === 'global',
      db: flags.db ?? (process.env.SKILL_MAP_DB || undefined),
      pluginDirs: flags.pluginDir,
      plugins: flags.plugins,
      builtIns: flags.builtIns,
      report: this.out.report,
      queueHook,
      ...options,
    });
    this.#projects.push(project);
    return project;
  }

  /** Prints a result: as JSON, with the elapsed time if it is an object, or else through `forPeople`. */
  print(value: object, forPeople: () => void): void {
    if (this.json) this.out.json(Array.isArray(value) ? value : { ...value, elapsedMs: this.elapsedMs });
    else forPeople();
  }

  /** Throws unless the user agrees. Without a terminal, only `--yes` can. */
  async confirm(question: string, yes: boolean | undefined): Promise<void> {
    if (yes) return;
    if (!process.stdin.isTTY) {
      throw new SmError('confirmation-needed', 'Nothing was changed: there is no terminal to ask in.', {
        fix: 'Run it in a terminal, or pass --yes.',
      });
    }
    if (!(await this.out.ask(question))) throw new SmError('declined', 'Nothing was changed.');
  }

  close(): void {
    for (const project of this.#projects.splice(0)) project.close();
  }
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)}ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)}s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
}

/** Resolves at the first request to stop, for verbs that run until then. */
export function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}
