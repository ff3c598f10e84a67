import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SPEC_VERSION } from '../../../../spec/version.ts';
import { SETTINGS_FILE } from '../../../config/load.ts';
import { fileExists, SmError } from '../../../errors.ts';
import { isSymlink } from '../../../files/confine.ts';
import { writeFileAtomically, writeJsonFile } from '../../../files/json-file.ts';
import { buildInfo, distPath } from '../../../package-info.ts';
import { MIGRATIONS } from '../../../store/migrations.ts';
import { printScan } from '../../print/scan.ts';
import { runScan } from '../../shared/run-scan.ts';
import type { Register, Session } from '../../shared/session.ts';

interface InitFlags {
  scan: boolean;
  force?: boolean;
  dryRun?: boolean;
}

const TUTORIAL_FILE = 'sm-tutorial.md';

export const register: Register = (program, session) => {
  program
    .command('init')
    .description('create .skill-map/ with its settings and database, and scan')
    .option('--no-scan', 'skip the first scan')
    .option('--force', 'replace existing settings')
    .option('-n, --dry-run', 'only say what would be created')
    .action(session.action((flags: InitFlags) => init(session, flags)));

  program
    .command('tutorial')
    .description(`write ${TUTORIAL_FILE}, a tour of sm for you or your agent to follow`)
    .option('--force', 'replace an existing file')
    .action(session.action(({ force }: { force?: boolean }) => tutorial(session, force)));

  program
    .command('version')
    .description('print the versions of sm, the spec and the database schema')
    .action(session.action(() => version(session), { timed: false }));
};

async function init(session: Session, { scan, force, dryRun }: InitFlags): Promise<void> {
  const project = session.open();
  const { layout, storage } = project;
  const settingsPath = layout.statePath(SETTINGS_FILE);
  if (existsSync(settingsPath) && !force) {
    throw new SmError('already-initialised', `${layout.display(settingsPath)} exists already.`, {
      fix: 'Run `sm scan`, or pass --force to replace it.',
    });
  }
  const paths = [layout.statePath('.gitignore'), layout.databasePath()].filter((path) => !existsSync(path));
  const files = [settingsPath, ...paths].map((path) => ({
    path: layout.display(path),
    action: existsSync(path) ? 'overwrite' : 'create',
  }));
  if (!dryRun) {
    layout.createStateFolder();
    writeJsonFile(settingsPath, { schemaVersion: 1 });
    storage.connection();
  }
  const outcome = scan && !dryRun ? await runScan(session, project, {}) : undefined;
  session.print({ ...(dryRun && { dryRun }), files, stats: outcome?.result.stats ?? null }, () => {
    for (const { path, action } of files) session.out.line(dryRun ? `would ${action} ${path}` : `wrote ${path}`);
    if (outcome) printScan(session.out, outcome, outcome.result.issues);
  });
}

function tutorial(session: Session, force: boolean | undefined): void {
  const path = join(process.cwd(), TUTORIAL_FILE);
  if (isSymlink(path)) throw new SmError('file-exists', `${TUTORIAL_FILE} is a symbolic link.`, { fix: 'Remove it.' });
  if (existsSync(path) && !force) throw fileExists(TUTORIAL_FILE);
  writeFileAtomically(path, readFileSync(distPath('tutorial.md')));
  session.print({ file: TUTORIAL_FILE }, () =>
    session.out.line(`Wrote ${TUTORIAL_FILE}. Read it, or ask your agent to walk you through it.`),
  );
}

function version(session: Session): void {
  const { version: sm } = buildInfo();
  const dbSchema = MIGRATIONS.length;
  if (session.json) session.out.json({ sm, kernel: sm, spec: SPEC_VERSION, dbSchema });
  else
    session.out.table(
      Object.entries({
        sm,
        kernel: sm,
        spec: SPEC_VERSION,
        'db-schema': String(dbSchema),
        runtime: `Node ${process.versions.node}`,
      }),
    );
}
