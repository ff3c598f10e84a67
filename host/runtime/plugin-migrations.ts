import { plural } from '../../sdk/internal/plural.ts';
import { messageOf } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import { LIMITS } from '../sandbox/limits.ts';
import { PLUGIN_DB_APPLICATION_ID } from '../sandbox/sql/protocol.ts';
import { readSqliteHeader } from '../store/sqlite-header.ts';
import type { Storage } from '../store/storage.ts';
import { type Diagnostic, type Migration, type Plugin, problem } from './plugin.ts';

type Migratable = Pick<Plugin, 'id' | 'manifest' | 'migrations'>;

export function pendingMigrations(plugin: Migratable, storage: Storage): Migration[] {
  if (plugin.migrations.length === 0) return [];
  const header = readSqliteHeader(storage.pluginFile(plugin.id));
  if (header && header.applicationId !== PLUGIN_DB_APPLICATION_ID)
    throw new Error('its database file was not made by sm');
  const applied = header?.userVersion ?? 0;
  if (applied > plugin.migrations.length) {
    throw new SmError(
      'plugin-too-old',
      `its data has had ${plural(applied, 'migration')}, and this version of the plugin knows only ${plugin.migrations.length}`,
      { fix: 'Install the later version again.' },
    );
  }
  return plugin.migrations.slice(applied);
}

/** All pending migrations are one transaction, so a failure leaves the data as it was. */
export async function migratePlugin(
  plugin: Migratable,
  storage: Storage,
  mayApply: boolean,
  signal?: AbortSignal,
): Promise<Diagnostic | undefined> {
  try {
    const [next] = pendingMigrations(plugin, storage);
    if (!next) return undefined;
    if (!mayApply)
      return problem(
        'migrations-pending',
        'it has not been applied, and `autoMigrate` is off',
        'Run `sm db migrate`.',
        next.file,
      );
    storage.requireWritable(storage.pluginFile(plugin.id));
    const timeoutMs = Math.max(LIMITS.hookMs, plugin.manifest?.security?.limits?.timeoutMs ?? 0);
    await storage.pluginSql(plugin.id).sendWithin(timeoutMs, { op: 'migrate', migrations: plugin.migrations }, signal);
    return undefined;
  } catch (error) {
    signal?.throwIfAborted();
    const file = plugin.migrations.find((migration) => messageOf(error).startsWith(`${migration.file}: `))?.file;
    const fix = `${remedy(plugin, error, file)} The data is as it was.`;
    return problem(
      'migration-failed',
      `a migration failed: ${messageOf(error).slice(file ? file.length + 2 : 0)}`,
      fix,
      file,
    );
  }
}

/** Wiping is advised only for data that cannot be read. */
function remedy({ id }: Migratable, error: unknown, failedFile: string | undefined): string {
  if (error instanceof SmError && error.fix) return error.fix;
  if (/malformed|not a database/.test(messageOf(error)))
    return `Its database is damaged: run \`sm db restore <backup>\`, or else \`sm plugins forget ${id}\`.`;
  return failedFile
    ? 'Correct the migration, or go back to the version before it.'
    : 'Remove the cause, and try again.';
}
