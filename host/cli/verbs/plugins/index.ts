import { compareText } from '../../../../sdk/internal/values.ts';
import { SmError } from '../../../errors.ts';
import { checkSwitch } from '../../../plugins/lookup.ts';
import type { Plugin } from '../../../runtime/plugin.ts';
import { saveSwitches } from '../../../store/plugin-switches.ts';
import { styled } from '../../print/terminal.ts';
import type { Register, Session } from '../../shared/session.ts';
import type { DevFlags } from './dev.ts';
import { statusText } from './status.ts';

interface Consent {
  yes?: boolean;
}

// `list` must be quick, so the other verbs load their code when they run.
const inspect = () => import('./inspect.ts');
const installing = () => import('./install.ts');
const author = () => import('./author.ts');
const consent = () => import('./consent.ts');

export const register: Register = (program, session) => {
  const plugins = program.command('plugins').description('list, install, trust, write and diagnose plugins');

  plugins
    .command('list')
    .description('list the plugins and their status')
    .action(session.action(() => list(session)));

  plugins
    .command('show <id>')
    .description('show a plugin: its extensions, its permissions and what it has done')
    .action(session.action(async (id: string) => (await inspect()).show(session, id)));

  plugins
    .command('doctor [id]')
    .description('report every problem of every plugin, with its fix; [id] may be its folder; exits 1 on an error')
    .action(session.action(async (id: string | undefined) => (await inspect()).doctor(session, id)));

  for (const verb of ['enable', 'disable']) {
    plugins
      .command(`${verb} [ids...]`)
      .description(
        `switch a plugin, or one extension such as core/superseded, ${verb === 'enable' ? 'on' : 'off'} on this machine`,
      )
      .option('--all', 'every plugin but core')
      .action(session.action((ids: string[], { all }: { all?: boolean }) => toggle(session, verb, ids, all)));
  }

  plugins
    .command('grant <id>')
    .description('review and allow what a plugin asks for')
    .option('--yes', 'allow it without asking')
    .action(session.action(async (id: string, { yes }: Consent) => (await consent()).grant(session, id, yes)));

  plugins
    .command('revoke <id>')
    .description("withdraw a plugin's permissions")
    .action(session.action(async (id: string) => (await consent()).revoke(session, id)));

  plugins
    .command('install [packages...]')
    .description(
      'install plugins or community rules by npm name, tarball, folder or git URL; with none, restore the lock file',
    )
    .option('--yes', 'install it and allow what it asks for, without asking')
    .option('--as <id>', 'the id of the plugin that the rule packages become')
    .action(
      session.action(async (specs: string[], flags: Consent & { as?: string }) =>
        (await installing()).install(session, specs, flags),
      ),
    );

  plugins
    .command('update [id]')
    .description('fetch the newest version that an installed plugin, or each of them, allows')
    .option('--yes', 'update it and allow what it asks for, without asking')
    .action(
      session.action(async (id: string | undefined, { yes }: Consent) => (await installing()).update(session, id, yes)),
    );

  plugins
    .command('remove <id>')
    .description('remove a plugin, keeping its data')
    .option('--yes', 'accepted for scripts; nothing is asked, since nothing is lost')
    .action(session.action(async (id: string) => (await installing()).remove(session, id)));

  plugins
    .command('forget <id>')
    .description('wipe the data that a plugin has stored in this project')
    .option('--yes', 'wipe it without asking')
    .action(session.action(async (id: string, { yes }: Consent) => (await consent()).forget(session, id, yes)));

  plugins
    .command('create <id>')
    .description('write a new plugin, with a test and a README')
    .requiredOption('--kind <kind>', 'provider, extractor, rule, formatter, action or hook')
    .option('--dir <path>', "make its folder here instead of in the project's plugin root")
    .action(session.action(async (id: string, flags: { kind: string }) => (await author()).create(session, id, flags)));

  plugins
    .command('test <id>')
    .description("run a plugin's tests, outside the sandbox; <id> may be its folder")
    .option('--yes', 'do not ask, even if you did not create it')
    .action(session.action(async (id: string, { yes }: Consent) => (await author()).test(session, id, yes)));

  plugins
    .command('dev <id>')
    .description('run a plugin on this project at each save, store nothing, and show what changed')
    .option('-n, --node <path>', 'the node to run its actions on')
    .option('--test', 'run its tests too')
    .option('--yes', 'allow its permissions and its tests without asking')
    .action(session.action(async (id: string, flags: DevFlags) => (await import('./dev.ts')).dev(session, id, flags)));

  plugins
    .command('pack <id>')
    .description('make a tarball for npm, with its dependencies bundled in')
    .option('--out <folder>', 'write it here instead of in the working folder')
    .action(session.action(async (id: string, flags: { out?: string }) => (await author()).pack(session, id, flags)));
};

async function list(session: Session): Promise<void> {
  const plugins = await session.open().plugins();
  const rank = ({ source }: Plugin) => ['built-in', 'global', 'project'].indexOf(source);
  const sorted = plugins.toSorted((a, b) => rank(a) - rank(b) || compareText(a.id, b.id));
  const rows = sorted.map(({ id, dir, manifest, status, statusReason }) => ({
    id,
    path: dir,
    manifest,
    status,
    statusReason,
  }));
  session.print(rows, () =>
    session.out.table(
      sorted.map(({ id, manifest, source, status, statusReason }) => [
        id,
        manifest?.version ?? '',
        source,
        statusText(status),
        statusReason ?? styled('dim', manifest?.description ?? ''),
      ]),
      { header: ['plugin', 'version', 'from', 'status', ''] },
    ),
  );
}

async function toggle(session: Session, verb: string, named: string[], all: boolean | undefined): Promise<void> {
  if (Boolean(all) === named.length > 0) throw new SmError('usage', `Name a plugin to ${verb}, or pass --all.`);
  const project = session.open({ migrate: 'never' });
  const plugins = await project.plugins();
  for (const key of named) checkSwitch(plugins, key, verb);
  const switchable = plugins.filter(
    ({ source, manifest }) => source !== 'built-in' || manifest?.granularity !== 'extension',
  );
  const ids = all ? [...new Set(switchable.map(({ id }) => id))] : named;
  saveSwitches(project.storage.connection(), ids, verb === 'enable');
  session.print({ ids, enabled: verb === 'enable' }, () =>
    session.out.line(`${verb === 'enable' ? 'Enabled' : 'Disabled'} ${ids.join(', ')}.`),
  );
  if (verb === 'disable') return;
  await project.reload();
  for (const { id, status, statusReason } of await project.plugins()) {
    if (ids.includes(id) && status !== 'enabled')
      session.out.report('warn', `${id} still does not run (${status}): ${statusReason}`);
  }
}
