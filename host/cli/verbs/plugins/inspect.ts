import { join } from 'node:path';
import { patientOf } from '../../../authoring/patient.ts';
import { describePlugin, type PluginDescription } from '../../../doctor/describe-plugin.ts';
import { examine, missingPlugins, type PluginHealth } from '../../../doctor/plugin-health.ts';
import { checkRuntime } from '../../../doctor/runtime-health.ts';
import { EXIT, errorCode } from '../../../errors.ts';
import { findPlugin } from '../../../plugins/lookup.ts';
import type { Diagnostic, Plugin } from '../../../runtime/plugin.ts';
import { describeFailure } from '../../../runtime/run.ts';
import { describeFrame } from '../../../runtime/stack.ts';
import { formatBytes, plural } from '../../print/issues.ts';
import { heading, printFields } from '../../print/node.ts';
import { SEVERITY_STYLES, styled, type Terminal } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';
import { statusText } from './status.ts';

const GRANT_STATES = {
  granted: 'granted',
  missing: 'not granted',
  outdated: 'not granted since its files changed',
  'not-needed': '',
};

export async function show(session: Session, id: string): Promise<void> {
  const project = session.open();
  const description = await describePlugin(
    findPlugin(await project.plugins(), id.split('/')[0] ?? ''),
    project.storage,
  );
  session.print(description, () =>
    printPlugin(session.out, { ...description, path: project.layout.display(description.path) }),
  );
}

function printPlugin(out: Terminal, plugin: PluginDescription): void {
  const { manifest, permissions } = plugin;
  const indent = '  ';
  out.line(styled('bold', plugin.id), ` ${manifest?.version ?? ''}  `, statusText(plugin.status));
  const store = manifest?.storage && `${manifest.storage.mode}, ${formatBytes(plugin.storeBytes)}`;
  const facts = {
    about: manifest?.description,
    reason: plugin.statusReason,
    path: plugin.path,
    source: plugin.installedFrom,
    spec: manifest?.specCompat,
    author: manifest?.author,
    store,
  };
  printFields(out, Object.fromEntries(Object.entries(facts).filter(([, value]) => value)));
  if (plugin.extensions.length > 0) heading(out, 'Extensions');
  out.table(
    plugin.extensions.map(({ id, kind, enabled, description }) => [
      id,
      kind,
      enabled ? styled('dim', description ?? '') : styled('yellow', 'disabled'),
    ]),
    { indent },
  );
  heading(out, permissions.asked.length > 0 ? `Permissions (${GRANT_STATES[permissions.grant]})` : 'Permissions');
  for (const line of permissions.asked.length > 0 ? permissions.asked : ['none: it sees only what it is handed'])
    out.line(indent + line);
  if (plugin.calls.length > 0) heading(out, 'Capability calls');
  out.table(
    plugin.calls.map(({ capability, subject, outcome, count, reason }) => [
      capability,
      subject,
      styled(outcome === 'refused' ? 'red' : 'green', outcome),
      plural(count, 'time'),
      styled('dim', reason ?? ''),
    ]),
    { indent },
  );
  if (plugin.failures.length > 0) heading(out, 'Recent failures');
  for (const failure of plugin.failures.slice(0, 3)) {
    out.line(indent + describeFailure(failure));
    for (const frame of failure.stack) out.line(styled('dim', `${indent}  ${describeFrame(frame)}`));
  }
}

export async function doctor(session: Session, name: string | undefined): Promise<number> {
  const { layout } = session.open();
  const { id, options } = patientOf(layout, name);
  const project = session.open({ ...options, thorough: true });
  const runtime = await checkRuntime(project.pool);
  // Without a sandbox, the runtime's diagnostic is all that there is to say.
  const all = await project
    .plugins()
    .catch((error: unknown): Plugin[] | Promise<never> =>
      errorCode(error) === 'sandbox-unavailable' ? [] : Promise.reject(error),
    );
  const usesLock = !project.options.pluginDirs?.length && project.options.plugins !== false;
  const missing = (usesLock ? missingPlugins(all, project) : []).filter(
    (health) => id === undefined || health.id === id,
  );
  if (id !== undefined && missing.length === 0) findPlugin(all, id);
  const chosen = all.filter((plugin) => id === undefined || plugin.id === id);
  const plugins = [...(await Promise.all(chosen.map((plugin) => examine(plugin, all, project)))), ...missing];
  const diagnostics = [...runtime.diagnostics, ...plugins.flatMap((health) => health.diagnostics)];
  const count = (severity: string) => diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;

  session.print({ ok: count('error') === 0, plugins, runtime }, () => {
    const { out } = session;
    printDiagnostics(out, runtime.diagnostics, '');
    for (const [index, health] of plugins.entries()) printHealth(out, health, layout.display(chosen[index]?.dir ?? ''));
    const verdict =
      count('error') + count('warn') === 0
        ? 'no problems'
        : `${plural(count('error'), 'error')}, ${plural(count('warn'), 'warning')}`;
    const sandbox = `The sandbox ${runtime.diagnostics.length > 0 ? 'is broken' : 'works'} (Node ${runtime.node}, isolated-vm ${runtime.isolatedVm}).`;
    out.line(styled('bold', `${plural(plugins.length, 'plugin')} checked: ${verdict}.`), ' ', styled('dim', sandbox));
  });
  return count('error') > 0 ? EXIT.issues : EXIT.ok;
}

function printHealth(out: Terminal, { id, status, diagnostics }: PluginHealth, dir: string): void {
  if (diagnostics.length === 0) return;
  out.line(styled('bold', id), '  ', statusText(status));
  printDiagnostics(out, diagnostics, dir);
  out.line();
}

export function printDiagnostics(out: Terminal, diagnostics: Diagnostic[], dir: string): void {
  for (const { severity, code, file, line, message, fix } of diagnostics) {
    const place = file ? `${join(dir, file)}${line ? `:${line}` : ''}  ` : '';
    out.line(
      '  ',
      styled(SEVERITY_STYLES[severity], severity.padEnd(5)),
      `  ${place}${message} `,
      styled('dim', `[${code}]`),
    );
    out.line(styled('dim', `         ${fix}`));
  }
}
