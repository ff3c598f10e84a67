import { SmError } from '../../../errors.ts';
import { findPlugin } from '../../../plugins/lookup.ts';
import type { Project } from '../../../project/project.ts';
import { describeDiagnostic } from '../../../runtime/plugin.ts';
import { migratePlugin, pendingMigrations } from '../../../runtime/plugin-migrations.ts';
import { defaultBackupPath, writeBackup } from '../../../store/backup.ts';
import { MIGRATIONS } from '../../../store/migrations.ts';
import { hasDatabase, migrate as migrateKernel, openDatabaseFile, schemaVersion } from '../../../store/open.ts';
import { openCopy } from '../../../store/read-only.ts';
import type { Session } from '../../shared/session.ts';

export interface MigrateFlags {
  dryRun?: boolean;
  status?: boolean;
  to?: number;
  kernelOnly?: boolean;
  plugin?: string;
  backup: boolean;
}

interface Step {
  owner: string;
  migration: string;
}

export async function migrate(session: Session, flags: MigrateFlags): Promise<void> {
  const onlyLook = Boolean(flags.dryRun || flags.status);
  const project = session.open({ migrate: 'never', dryRun: onlyLook });
  const { version, steps } = kernelSteps(project, flags, onlyLook);
  if (!flags.kernelOnly && flags.to === undefined) steps.push(...(await pluginSteps(project, flags, onlyLook)));
  session.print(
    { ...(flags.dryRun && { dryRun: true }), schemaVersion: version, [onlyLook ? 'pending' : 'applied']: steps },
    () => {
      session.out.table(
        steps.map(({ owner, migration }) => [
          flags.status ? 'pending' : onlyLook ? 'would apply' : 'applied',
          owner,
          migration,
        ]),
      );
      session.out.line(
        `The database is at schema ${version} of ${MIGRATIONS.length}${steps.length === 0 ? ', and nothing is pending' : ''}.`,
      );
    },
  );
}

function kernelSteps(
  { layout, storage }: Project,
  flags: MigrateFlags,
  onlyLook: boolean,
): { version: number; steps: Step[] } {
  const path = layout.databasePath();
  if (!onlyLook) {
    storage.requireWritable();
    layout.createStateFolder();
  }
  const open = onlyLook ? openCopy : openDatabaseFile;
  const connection = onlyLook && !hasDatabase(path) ? undefined : open(path, layout.display(path));
  try {
    const current = connection ? schemaVersion(connection) : 0;
    const target = flags.plugin === undefined ? (flags.to ?? MIGRATIONS.length) : current;
    if (target < current)
      throw new SmError('usage', `The database is at schema ${current}, and migrations only go forward.`, {
        fix: 'Restore a backup instead.',
      });
    const steps = MIGRATIONS.slice(current, target).map(({ name }) => ({ owner: 'sm', migration: name }));
    if (!connection || onlyLook) return { version: current, steps };
    if (steps.length > 0 && current > 0 && flags.backup)
      writeBackup(connection, layout, defaultBackupPath(layout, 'before-migration'));
    migrateKernel(connection, target);
    return { version: target, steps };
  } finally {
    connection?.close();
  }
}

async function pluginSteps(project: Project, flags: MigrateFlags, onlyLook: boolean): Promise<Step[]> {
  const { layout, storage } = project;
  const all = await project.plugins();
  const plugins = (flags.plugin === undefined ? all : [findPlugin(all, flags.plugin)]).filter(
    ({ status }) => status === 'enabled',
  );
  const steps = plugins.flatMap((plugin) =>
    pendingMigrations(plugin, storage).map(({ file }) => ({ owner: plugin.id, migration: file })),
  );
  if (onlyLook || steps.length === 0) return steps;
  if (flags.backup) writeBackup(storage.connection(), layout, defaultBackupPath(layout, 'before-migration'));
  const failures: string[] = [];
  for (const plugin of plugins) {
    const failed = await migratePlugin(plugin, storage, true);
    if (failed) failures.push(`${plugin.id}: ${describeDiagnostic(failed)}. ${failed.fix}`);
  }
  if (failures.length > 0) throw new SmError('migration-failed', failures.join('\n'));
  return steps;
}
