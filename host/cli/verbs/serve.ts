import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Option } from 'commander';
import { causeOf, notFound, SmError } from '../../errors.ts';
import { distPath } from '../../package-info.ts';
import { printBanner } from '../print/banner.ts';
import { wholeNumber } from '../shared/arguments.ts';
import type { Register } from '../shared/session.ts';
import { type Session, untilInterrupted } from '../shared/session.ts';
import { keepHeapTight } from '../shared/tight-heap.ts';

interface ServeFlags {
  port: number;
  host: string;
  scope?: 'project' | 'global';
  open?: boolean;
  watcher: boolean;
  devCors?: boolean;
  uiDist?: string;
}

export const register: Register = (program, session) => {
  program
    .command('serve')
    .description('show the graph, its issues and the plugins in a browser, and keep them up to date')
    .option('--port <n>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), 4242)
    .option('--host <address>', 'the loopback address to listen on', '127.0.0.1')
    .addOption(new Option('--scope <scope>', '`global` is the same as -g').choices(['project', 'global']))
    .option('--open', 'open the page in your browser (the default)')
    .option('--no-open', 'only print its address')
    .option('--no-watcher', 'serve the stored scan, and never scan')
    .option('--dev-cors', 'let pages on other ports of this machine call the API')
    .addOption(new Option('--ui-dist <folder>', 'serve another page').hideHelp())
    .action(session.action((flags: ServeFlags) => serve(session, flags), { timed: false }));
};

async function serve(session: Session, flags: ServeFlags): Promise<void> {
  const { host, port, devCors = false, open = true } = flags;
  if (flags.watcher && session.flags.builtIns === false)
    throw new SmError('usage', '--no-built-ins needs --no-watcher: the watcher would store an empty graph.');
  const uiDist = resolve(flags.uiDist ?? distPath('web'));
  if (!existsSync(join(uiDist, 'index.html'))) throw new SmError('usage', `There is no index.html in ${uiDist}.`);
  const project = session.open(flags.scope && { global: flags.scope === 'global' });
  const { explicitDatabase } = project.layout;
  if (explicitDatabase && !existsSync(explicitDatabase))
    throw notFound(`There is no database ${project.layout.display(explicitDatabase)}.`);
  // Settings or a database that cannot be used end the command here, before a browser opens.
  void project.config;
  await project.storage.existingDatabase();
  if (flags.watcher) project.storage.requireWritable();

  keepHeapTight();
  const interrupted = untilInterrupted();
  const [{ startServer }, { watchAndSend }, { sendOutsideChanges }] = await Promise.all([
    import('../../server/server.ts'),
    import('../../server/live-scans.ts'),
    import('../../server/outside-changes.ts'),
  ]);
  const server = await startServer(project, { host, port, uiDist, devCors });
  const stopFollowing = await sendOutsideChanges(project, server.send);
  try {
    printBanner(session.out, project.layout, server.url, open);
    if (open) void openBrowser(session, `${server.url}/`);
    const watcher = flags.watcher ? await watchAndSend(project, server.send) : undefined;
    await interrupted;
    await watcher?.close();
  } finally {
    stopFollowing();
    await server.close();
  }
}

async function openBrowser({ out }: Session, url: string): Promise<void> {
  try {
    const { default: open } = await import('open');
    await open(url);
  } catch (error) {
    out.report('warn', `No browser could be started (${causeOf(error)}). Visit ${url} yourself.`);
  }
}
