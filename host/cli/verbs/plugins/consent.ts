import { existsSync } from 'node:fs';
import type { PluginManifest } from '../../../../spec/index.ts';
import { SmError } from '../../../errors.ts';
import { isPluginId } from '../../../plugins/lock-file.ts';
import { findPlugin } from '../../../plugins/lookup.ts';
import { explainPermissions } from '../../../runtime/capabilities/permissions.ts';
import { revokeGrant, saveGrant } from '../../../runtime/grants.ts';
import { kvBytes } from '../../../store/plugin-kv.ts';
import { forgetPlugin } from '../../../store/plugin-records.ts';
import { markReplaced, removePluginDatabase } from '../../../store/replace.ts';
import { styled, type Terminal } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';

/** On stderr and never hidden: it belongs to the question that follows. */
export function printPermissions(out: Terminal, { id, security }: PluginManifest): void {
  const abilities = explainPermissions(security);
  if (abilities.length === 0) {
    out.tell(
      `${id} asks for no permissions: it sees the files that are scanned, and can reach nothing outside the sandbox.`,
    );
    return;
  }
  out.tell(`Besides seeing what sm scans, ${id} will be able to:`);
  for (const ability of abilities) out.tell('  - ', styled('yellow', `${ability}.`));
  if (security?.reason) out.tell(styled('dim', `Its author's reason: "${security.reason}"`));
}

export async function grant(session: Session, id: string, yes: boolean | undefined): Promise<void> {
  const project = session.open({ migrate: 'never' });
  const { dir, manifest, hash, grant: state, status, statusReason } = findPlugin(await project.plugins(), id);
  if (!manifest || !hash)
    throw new SmError('not-grantable', `${id} cannot be granted while it is ${status}: ${statusReason}`);
  if (state === 'not-needed' || state === 'granted') {
    const news = state === 'granted' ? 'already has its permissions' : 'asks for no permissions';
    return session.print({ id, granted: state === 'granted' }, () => session.out.line(`${id} ${news}.`));
  }
  session.out.tell(styled('bold', `${id} ${manifest.version}`), ` in ${project.layout.display(dir)}`);
  printPermissions(session.out, manifest);
  await session.confirm('Allow this until its files change?', yes);
  saveGrant(project.layout, dir, { id, hashes: [hash], security: manifest.security ?? {} });
  session.print({ id, granted: true }, () => session.out.line(`Granted. \`sm plugins revoke ${id}\` takes it back.`));
}

export async function revoke(session: Session, id: string): Promise<void> {
  const project = session.open({ migrate: 'never' });
  const plugins = await project.plugins();
  findPlugin(plugins, id);
  const revoked = plugins.filter((plugin) => plugin.id === id && revokeGrant(project.layout, plugin.dir)).length > 0;
  session.print({ id, revoked }, () =>
    session.out.line(revoked ? `Revoked. ${id} does not run until it is granted again.` : `${id} had no grant.`),
  );
}

/** Works for a plugin that has been removed, too. */
export async function forget(session: Session, id: string, yes: boolean | undefined): Promise<void> {
  const project = session.open({ migrate: 'never' });
  const db = await project.storage.existingDatabase();
  const file = isPluginId(id) ? project.storage.pluginFile(id) : '';
  const hasData = existsSync(file) || (db !== undefined && kvBytes(db, id) > 0);
  if (hasData) await session.confirm(`Wipe all that ${id} has stored in this project?`, yes);
  else findPlugin(await project.plugins(), id);
  if (hasData) project.storage.requireWritable();
  if (db) forgetPlugin(db, id);
  if (file) removePluginDatabase(file, project.layout.display(file));
  if (db && hasData) markReplaced(db.connection);
  session.print({ id, wiped: hasData }, () =>
    session.out.line(hasData ? `Wiped the data of ${id}.` : `${id} had stored nothing.`),
  );
}
