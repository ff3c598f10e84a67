import { type Command, Option } from 'commander';
import { MIGRATIONS } from '../../../store/migrations.ts';
import { commaList, wholeNumber } from '../../shared/arguments.ts';
import type { Register } from '../../shared/session.ts';
import { browser, dump, shell } from './explore.ts';
import { backup, type DestructiveFlags, reset, restore } from './maintain.ts';
import { type MigrateFlags, migrate } from './migrate.ts';

const OWN_DATABASE = "use this plugin's own database";

function destructive(command: Command): Command {
  return command
    .option('--yes', 'do it without asking')
    .option('--force', 'the same as --yes')
    .option('-n, --dry-run', 'only say what would happen');
}

export const register: Register = (program, session) => {
  const db = program.command('db').description("look after the database and the plugins' own");

  destructive(db.command('reset').description('delete the stored scan'))
    .option('--state', "also delete history, jobs and every plugin's data")
    .addOption(new Option('--hard', 'delete the database files').conflicts('state'))
    .action(session.action((flags: DestructiveFlags) => reset(session, flags)));

  db.command('backup')
    .description("copy the database and every plugin's data into one file")
    .option('--out <path>', 'where to; the default is in .skill-map/backups/')
    .action(session.action(({ out }: { out?: string }) => backup(session, out)));

  destructive(
    db.command('restore <path>').description("replace the database and every plugin's data with a backup"),
  ).action(session.action((path: string, flags: DestructiveFlags) => restore(session, path, flags)));

  db.command('dump')
    .description("print the tables as SQL, the plugins' under their prefixed names")
    .option('--tables <names...>', 'only these', commaList)
    .action(session.action(({ tables }: { tables?: string[] }) => dump(session, tables)));

  db.command('migrate')
    .description("apply pending migrations, sm's and then the plugins'")
    .option('-n, --dry-run', 'only say what would be applied')
    .option('--status', 'list what is pending')
    .option('--to <n>', "stop at this version of sm's schema", wholeNumber(1, MIGRATIONS.length))
    .option('--kernel-only', "leave the plugins' migrations")
    .addOption(new Option('--plugin <id>', "only this plugin's").conflicts(['kernelOnly', 'to']))
    .option('--no-backup', 'make no backup first')
    .action(session.action((flags: MigrateFlags) => migrate(session, flags)));

  db.command('shell')
    .description('run SQL from the keyboard or standard input')
    .option('--plugin <id>', OWN_DATABASE)
    .action(session.action(({ plugin }: { plugin?: string }) => shell(session, plugin)));

  db.command('browser')
    .description('open the database in DB Browser for SQLite')
    .option('--plugin <id>', OWN_DATABASE)
    .option('--rw', 'allow changes')
    .action(session.action((flags: { plugin?: string; rw?: boolean }) => browser(session, flags)));
};
