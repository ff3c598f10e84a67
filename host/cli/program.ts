import { Command, Help } from 'commander';
import { buildInfo } from '../package-info.ts';
import { repeated } from './shared/arguments.ts';
import type { Register, Session } from './shared/session.ts';

type VerbFile = [verbs: string[], load: () => Promise<{ register: Register }>];

/** By their heading in the help. A file is loaded only for its own verbs, or for help. */
const VERBS: Record<string, VerbFile[]> = {
  'Check a project:': [
    [['lint'], () => import('./verbs/lint/index.ts')],
    [['scan', 'watch'], () => import('./verbs/scan/index.ts')],
    [['check'], () => import('./verbs/check/index.ts')],
    [['rules'], () => import('./verbs/rules.ts')],
    [['plugins'], () => import('./verbs/plugins/index.ts')],
  ],
  'Explore the graph:': [
    [['list', 'show', 'graph', 'export'], () => import('./verbs/browse.ts')],
    [['serve'], () => import('./verbs/serve.ts')],
    [['orphans'], () => import('./verbs/orphans.ts')],
  ],
  'Run actions and agents:': [
    [['actions'], () => import('./verbs/actions.ts')],
    [['job', 'record'], () => import('./verbs/job/index.ts')],
    [['refresh'], () => import('./verbs/refresh.ts')],
    [['history', 'findings'], () => import('./verbs/history.ts')],
    [['agents'], () => import('./verbs/agents/index.ts')],
  ],
  'Set up and look after sm:': [
    [['init', 'version', 'tutorial'], () => import('./verbs/setup/index.ts')],
    [['config'], () => import('./verbs/config.ts')],
    [['lsp'], () => import('./verbs/lsp.ts')],
    [['doctor'], () => import('./verbs/doctor.ts')],
    [['db'], () => import('./verbs/db/index.ts')],
    [['conformance'], () => import('./verbs/conformance/index.ts')],
    // `help` and `completion` describe all the others, so they are no file's own verbs.
    [[], () => import('./verbs/help/index.ts')],
  ],
};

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
  const files = Object.entries(VERBS).flatMap(([heading, group]) =>
    group.map(([verbs, load]) => ({ heading, verbs, load })),
  );
  const own = files.filter(({ verbs }) => verbs.includes(verb ?? ''));
  const isForVersion = args.length === 1 && args[0] === '--version';
  const loaded = await Promise.all(
    (own.length > 0 || isForVersion ? own : files).map(async ({ heading, load }) => ({ heading, ...(await load()) })),
  );
  for (const { heading, register } of loaded) register(program.commandsGroup(heading), session);
  // Only now, or the verbs would inherit it.
  return program.configureHelp({ formatHelp: withOptionsLast });
}

function withOptionsLast(command: Command, help: Help): string {
  const sections = Help.prototype.formatHelp.call(help, command, help).trimEnd().split('\n\n');
  const isOptions = (section: string) => Number(section.startsWith('Options:'));
  return `${sections.sort((a, b) => isOptions(a) - isOptions(b)).join('\n\n')}\n`;
}
