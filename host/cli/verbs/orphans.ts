import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { notFound } from '../../errors.ts';
import { dismiss, originOfRename, orphanIssues, reconcile, requireOrphans, undoRename } from '../../project/orphans.ts';
import { scannedDatabase, storedNode, toNodePath } from '../../project/query/stored.ts';
import { plural, printIssues } from '../print/issues.ts';
import type { Register } from '../shared/session.ts';

export const register: Register = (program, session) => {
  const orphans = program
    .command('orphans')
    .description('list files that are gone, and renames that the last scan was unsure of')
    .action(
      session.action(async () => {
        const issues = orphanIssues(await scannedDatabase(session.open()));
        session.print(issues, () =>
          issues.length > 0 ? printIssues(session.out, issues) : session.out.line('No orphans.'),
        );
      }),
    );

  orphans
    .command('reconcile <old>')
    .description("give a vanished file's history, summary and plugin data to a node")
    .requiredOption('--to <path>', 'the node')
    .action(
      session.action(async (old: string, flags: { to: string }) => {
        const project = session.open();
        const [from, to] = [toNodePath(project, old), (await storedNode(project, flags.to)).path];
        const moved = await reconcile(project, await scannedDatabase(project), from, to);
        session.print({ from, to, moved }, () =>
          session.out.line(`Moved ${plural(moved, 'row')} from ${from} to ${to}.`),
        );
      }),
    );

  orphans
    .command('dismiss <paths...>')
    .description('accept that files were deleted, and delete their history, jobs, summaries and plugin data')
    .option('--yes', 'do it without asking')
    .option('--force', 'the same as --yes')
    .action(
      session.action(async (typed: string[], flags: { force?: boolean; yes?: boolean }) => {
        const project = session.open();
        const db = await scannedDatabase(project);
        const paths = [...new Set(typed.map((path) => toNodePath(project, path)))];
        const rows = requireOrphans(db, paths);
        // A file that is only ignored now, or has come back, keeps its data.
        const present = paths.find((path) => existsSync(join(project.layout.root, path)));
        if (present !== undefined) throw notFound(`${present} is not an orphan: the file is there.`, 'Run `sm scan`.');
        const question = `Delete ${plural(rows, 'row')} about ${paths.join(', ')}, and any in plugins' own tables?`;
        await session.confirm(question, flags.yes || flags.force);
        const deleted = await dismiss(project, db, paths);
        session.print({ paths, deleted }, () =>
          session.out.line(`Dismissed ${plural(paths.length, 'orphan')} and deleted ${plural(deleted, 'row')}.`),
        );
      }),
    );

  orphans
    .command('undo-rename <path>')
    .description('take back a rename that a scan guessed')
    .option('--from <old>', 'the earlier path, when there were several candidates or there has been a scan since')
    .option('--force', 'do it without asking')
    .option('--yes', 'the same as --force')
    .action(
      session.action(async (path: string, flags: { from?: string; force?: boolean; yes?: boolean }) => {
        const project = session.open();
        const db = await scannedDatabase(project);
        const to = toNodePath(project, path);
        const from = originOfRename(db, to, flags.from && toNodePath(project, flags.from));
        await session.confirm(`Give what is kept about ${to} back to ${from}?`, flags.force || flags.yes);
        const moved = await undoRename(project, db, from, to);
        session.print({ from, to, moved }, () =>
          session.out.line(`Moved ${plural(moved, 'row')} back to ${from}, which is now an orphan.`),
        );
      }),
    );
};
