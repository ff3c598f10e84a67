import { Command } from 'commander';
import { buildInfo } from '../package-info.ts';
import { repeated } from './shared/arguments.ts';
import type { Register, Session } from './shared/session.ts';

/** Each group is loaded only for its own verbs, or for help. */
const GROUPS: [verbs: string[], load: () => Promise<{ register: Register }>][] = [
  [['lint'], () => import('./verbs/lint/index.ts')],
  [['lsp'], () => import('./verbs/lsp.ts')],
  [['rules'], () => import('./verbs/rules.ts')],
  [['scan', 'watch'], () => import('./verbs/scan/index.ts')],
  [['check'], () => import('./verbs/check/index.ts')],
  [['list', 'show', 'graph', 'export'], () => import('./verbs/browse.ts')],
  [['plugins'], () => import('./verbs/plugins/index.ts')],
  [['orphans'], () => import('./verbs/orphans.ts')],
  [['refresh'], () => import('./verbs/refresh.ts')],
  [['actions'], () => import('./verbs/actions.ts')],
  [['job', 'record'], () => import('./verbs/job/index.ts')],
  [['history', 'findings'], () => import('./verbs/history.ts')],
  [['agents'], () => import('./verbs/agents/index.ts')],
  [['serve'], () => import('./verbs/serve.ts')],
  [['config'], () => import('./verbs/config.ts')],
  [['init', 'version', 'tutorial'], () => import('./verbs/setup/index.ts')],
  [['doctor'], () => import('./verbs/doctor.ts')],
  [['db'], () => import('./verbs/db/index.ts')],
  [['conformance'], () => import('./verbs/conformance/index.ts')],
  // `help` and `completion` describe all the others, so they are no group's own verbs.
  [[], () => import('./verbs/help/index.ts')],
];

export async function createProgram(session: Session, args: string[]): Promise<Command> {
  const program = new Command('sm')
    .description('Maps the Markdown that drives AI agents into a graph, and checks it.')
    .version(buildInfo().version, '--version', 'print the version')
    .option('-g, --global', 'work on your own skills under ~/ instead of this project')
    .option('--json', 'print JSON on stdout')
    .option(
      '-v, --verbose',
      'list every issue, and say more on stderr; twice for debugging',
      (_value, count = 0) => Number(count) + 1,
    )
    .option('-q, --quiet', 'print only errors on stderr')
    .option('--no-color', 'print no colour')
    .option('--db <path>', 'use another database file')
    .option('--plugin-dir <path>', "look for plugins here instead of in the project's and your own folder", repeated)
    .option('--no-plugins', 'use the built-in plugins only')
    .option('--no-built-ins', 'leave the built-in plugins out')
    .helpCommand(false)
    .showHelpAfterError('Run it with --help for the options.')
    .configureOutput({
      writeOut: (text) => session.out.text(text),
      writeErr: (text) => {
        for (const line of text.trimEnd().split('\n')) session.out.tell(line);
      },
    })
    .exitOverride();
  const verb = args.find(
    (arg, index) => !arg.startsWith('-') && !['--db', '--plugin-dir'].includes(args[index - 1] ?? ''),
  );
  const own = GROUPS.filter(([verbs]) => verbs.includes(verb ?? ''));
  const groups = await Promise.all((own.length > 0 ? own : GROUPS).map(([, load]) => load()));
  for (const { register } of groups) register(program, session);
  return program;
}
