import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { EXIT, SmError } from '../errors.ts';
import { Layout } from '../files/layout.ts';
import { printError } from './print/error.ts';
import { createProgram } from './program.ts';
import { Session } from './shared/session.ts';

const session = new Session();

async function main(args: string[]): Promise<void> {
  endWithLauncher();
  // A reader such as `head` may stop listening.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    const words = args.length > 0 ? args : bareCommand();
    const program = await createProgram(session, words);
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    session.exitCode = explain(error, args);
  }
  session.close();
  await session.out.flush();
  process.exit(session.exitCode);
}

/** The home folder has a state folder too, but it is no project. */
function bareCommand(): string[] {
  const layout = new Layout({});
  if (!layout.isHome && existsSync(layout.statePath())) return ['serve'];
  throw new SmError('no-project', 'There is no project here yet. Run `sm lint`, `sm init` or `sm --help`.');
}

function explain(error: unknown, args: string[]): number {
  const { out } = session;
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return EXIT.ok;
    if (args.includes('--json'))
      out.json({ ok: false, error: { code: 'usage', message: error.message.replace(/^error: /, ''), details: null } });
    return EXIT.error;
  }
  const { code, message, fix, exitCode } = printError(out, error);
  if (session.json) out.json({ ok: false, error: { code, message, details: fix ? { fix } : null } });
  return exitCode;
}

/** A launcher that is killed outright cannot pass the signal on. */
function endWithLauncher(): void {
  const launcher = Number(process.env.SKILL_MAP_LAUNCHER_PID);
  delete process.env.SKILL_MAP_LAUNCHER_PID;
  if (!launcher) return;
  setInterval(() => {
    try {
      // Windows keeps the id of a parent that has ended, and elsewhere one that is not yet reaped still takes signals.
      if (process.ppid === launcher && process.kill(launcher, 0)) return;
    } catch {}
    process.exit(EXIT.error);
  }, 100).unref();
}

void main(process.argv.slice(2));
