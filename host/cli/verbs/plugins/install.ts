import { isDeepStrictEqual } from 'node:util';
import { missingFrom } from '../../../../sdk/internal/values.ts';
import { notFound, SmError } from '../../../errors.ts';
import { type Consent, type Installed, Installer } from '../../../install/installer.ts';
import { takeAway } from '../../../install/place.ts';
import type { Signature } from '../../../install/sources/source.ts';
import { isPluginId, LOCK_FILE, type Lock, type LockEntry, readLock } from '../../../plugins/lock-file.ts';
import { finishInterruptedInstalls } from '../../../plugins/recover.ts';
import type { Project } from '../../../project/project.ts';
import { permissionLines } from '../../../runtime/capabilities/permissions.ts';
import { printError } from '../../print/error.ts';
import { plural } from '../../print/issues.ts';
import { styled } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';
import { printPermissions } from './consent.ts';

const SIGNATURES: Record<Signature, string> = {
  verified: 'registry signature verified',
  unsigned: 'signature not verified: the registry publishes keys, but has not signed this package',
  'no-keys': 'signature not verified: the registry publishes no keys',
  'not-applicable': 'signature not verified: only a registry signs packages',
};

function open(session: Session): Project {
  const project = session.open();
  finishInterruptedInstalls(project);
  return project;
}

export async function install(
  session: Session,
  specs: string[],
  { yes, as }: { yes?: boolean; as?: string },
): Promise<number> {
  if (as !== undefined && (specs.length === 0 || !isPluginId(as) || as.length > 100))
    throw new SmError(
      'usage',
      '--as takes lower-case words joined by hyphens, and the rule packages to install under that id.',
    );
  const project = open(session);
  const installer = new Installer(project);
  if (specs.length === 0)
    return eachLocked(session, readLock(project.layout), (id, entry) => installer.restore(id, entry));
  printOutcomes(session, await installer.install(specs, askUser(session, yes), as));
  return 0;
}

export async function update(session: Session, id: string | undefined, yes: boolean | undefined): Promise<number> {
  const project = open(session);
  const installer = new Installer(project);
  const lock = readLock(project.layout);
  const consent = askUser(session, yes);
  if (id === undefined)
    return eachLocked(session, lock, (lockedId, entry) => installer.update(lockedId, entry, consent));
  const entry = lock.get(id);
  if (!entry)
    throw notFound(
      `\`${id}\` is not in ${LOCK_FILE}.`,
      "Only an installed plugin can be updated. For one of your own folder's, pass -g.",
    );
  printOutcomes(session, [await installer.update(id, entry, consent)]);
  return 0;
}

export function remove(session: Session, id: string): void {
  if (!isPluginId(id) || !takeAway(open(session), id)) {
    throw notFound(
      `There is no plugin \`${id}\` to remove here.`,
      'For one in your own folder, pass -g. A built-in can only be disabled.',
    );
  }
  session.print({ id, removed: true }, () =>
    session.out.line(`Removed ${id}. Its data is kept; \`sm plugins forget ${id}\` wipes it.`),
  );
}

/** One plugin's failure does not stop the others. The exit code is the first failure's. */
async function eachLocked(session: Session, lock: Lock, work: Installer['restore']): Promise<number> {
  const outcomes: Installed[] = [];
  let exitCode = 0;
  for (const [id, entry] of lock) {
    try {
      outcomes.push(await work(id, entry));
    } catch (error) {
      const { exitCode: failure } = printError(session.out, error);
      exitCode ||= failure;
    }
  }
  if (lock.size === 0)
    session.out.status(`${LOCK_FILE} lists no plugins. Install one with \`sm plugins install <package>\`.`);
  printOutcomes(session, outcomes);
  return exitCode;
}

function askUser(session: Session, yes: boolean | undefined): Consent {
  return async ({ manifest, resolved, signature, entry }, current, locked) => {
    const { out } = session;
    const isSameVersion = current?.version === manifest.version;
    out.tell(
      styled('bold', `${manifest.id} ${current && !isSameVersion ? `${current.version} -> ` : ''}${manifest.version}`),
      manifest.description && !entry.rules ? `  ${manifest.description}` : '',
    );
    out.tell(styled('dim', `from ${resolved} (${SIGNATURES[signature]})`));
    if (isSameVersion && locked) out.tell(`The version is the same; ${otherChange(locked, entry)}.`);
    if (entry.rules) {
      out.tell(
        `It bundles ${plural(Object.keys(entry.rules.dependencies).length, 'package')}, and asks for no permission.`,
      );
      const names = (rules: LockEntry['rules']) =>
        rules?.packages.map((one) => one.resolved.replace(/(?<=.)@[^@]*$/, '')) ?? [];
      const lost = missingFrom(names(locked?.rules), names(entry.rules));
      // There is nothing to agree to, unless it would drop rules.
      if (lost.length === 0) return;
      out.tell(`It would no longer hold ${lost.join(', ')}. Name ${lost.length > 1 ? 'them' : 'it'} too, or use --as.`);
      return session.confirm('Replace it?', yes);
    }
    if (current) {
      const [before, after] = [permissionLines(current.security), permissionLines(manifest.security)];
      const added = after.filter((line) => !before.includes(line));
      const dropped = before.filter((line) => !after.includes(line));
      out.tell(added.length + dropped.length > 0 ? 'Its permissions change:' : 'Its permissions are unchanged.');
      for (const line of added) out.tell(styled('red', `  + ${line}`));
      for (const line of dropped) out.tell(styled('green', `  - ${line}`));
    }
    printPermissions(out, manifest);
    await session.confirm(current ? 'Update it?' : 'Install it?', yes);
  };
}

function otherChange(locked: LockEntry, entry: LockEntry): string {
  if (locked.source !== entry.source) return 'its source changes';
  if (!isDeepStrictEqual(locked.rules?.dependencies, entry.rules?.dependencies)) return 'the packages in it change';
  if (locked.contentHash === entry.contentHash) return 'the installed files were edited, and are replaced';
  return locked.rules?.builtBy === entry.rules?.builtBy ? 'its files change' : 'this release of sm bundles it anew';
}

function printOutcomes(session: Session, plugins: Installed[]): void {
  session.print({ plugins }, () => {
    for (const { id, version, source, outcome, signature, needsGrant } of plugins) {
      if (outcome === 'unchanged') session.out.line(`${id} ${version} is up to date.`);
      else
        session.out.line(
          `${outcome[0]?.toUpperCase()}${outcome.slice(1)} ${id} ${version}`,
          styled('dim', signature ? ` (${SIGNATURES[signature]})` : ''),
        );
      if (outcome === 'installed' && /^file:(?!\.\/)/.test(source))
        session.out.status('  Its source is outside the project, so the lock file restores it only on this machine.');
      if (needsGrant) session.out.line(`  It asks for permissions; review them with \`sm plugins grant ${id}\`.`);
    }
  });
}
