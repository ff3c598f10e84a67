import type { Register } from '../shared/session.ts';
import { untilInterrupted } from '../shared/session.ts';

export const register: Register = (program, session) => {
  program
    .command('lsp')
    .description('run a language server on stdin and stdout, for an editor')
    .option('--stdio', 'accepted because clients pass it; there is no other transport')
    // vscode-languageserver reads this one from the arguments itself.
    .option('--clientProcessId <pid>', 'end when this process does')
    .action(
      session.action(
        async () => {
          const interrupted = untilInterrupted();
          // The library ends the process on `exit`, at the end of stdin, and when the client has died.
          process.on('exit', () => session.close());
          const { serve } = await import('../../lsp/server.ts');
          serve((options) => session.open(options));
          await interrupted;
        },
        { timed: false },
      ),
    );
};
