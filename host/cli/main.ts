import { CommanderError } from 'commander';
import { causeOf, EXIT, errorCode, SmError } from '../errors.ts';
import { createProgram } from './program.ts';
import { Session } from './session.ts';
import { styled } from './terminal.ts';

const session = new Session();

async function main(args: string[]): Promise<void> {
  endWithLauncher();
  // A reader such as `head` may stop listening.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  try {
    const program = await createProgram(session, args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    session.exitCode = explain(error, args);
  }
  session.close();
  await session.out.flush();
  process.exit(session.exitCode);
}

function explain(error: unknown, args: string[]): number {
  const { out } = session;
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return EXIT.ok;
    if (args.includes('--json'))
      out.json({ ok: false, error: { code: 'usage', message: error.message.replace(/^error: /, ''), details: null } });
    return EXIT.error;
  }
  const { code, message, fix, exitCode } = error instanceof SmError ? error : unexpected(error);
  const [first = '', ...rest] = message.split('\n');
  out.tell(styled('red', 'error'), styled('dim', ` [${code}] `), first);
  for (const line of [...rest, ...(fix ? [fix] : [])]) out.tell(`  ${line}`);
  if (error instanceof Error && !(error instanceof SmError)) out.report('debug', error.stack ?? '');
  if (session.json) out.json({ ok: false, error: { code, message, details: fix ? { fix } : null } });
  return exitCode;
}

function unexpected(error: unknown): SmError {
  if (errorCode(error)?.startsWith('SQLITE_')) {
    return new SmError('database-error', `The database failed: ${causeOf(error)}`, { fix: 'Run `sm doctor`.' });
  }
  const path = (error as NodeJS.ErrnoException | undefined)?.path;
  if (path) return new SmError('file-error', `${path}: ${causeOf(error)}`);
  return new SmError('internal', causeOf(error), {
    fix: 'This is a fault in sm. Run it with -vv for a stack to report.',
  });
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
