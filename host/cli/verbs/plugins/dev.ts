// `sm plugins dev`: scans at each save with the plugin as it now is, on copies of the databases, and prints what changed.
import { missingFrom } from '../../../../sdk/internal/values.ts';
import type { ScanResult } from '../../../../spec/index.ts';
import { type LocatedPlugin, locatePlugin } from '../../../authoring/locate.ts';
import { previewPlugin } from '../../../authoring/preview.ts';
import { runTests } from '../../../authoring/run-tests.ts';
import { readManifest } from '../../../plugins/manifest.ts';
import { compareScans, isEmptyDelta } from '../../../project/query/compare.ts';
import { watchProject } from '../../../project/watch/watcher.ts';
import { permissionLines } from '../../../runtime/capabilities/permissions.ts';
import type { HostEvent } from '../../../runtime/events.ts';
import type { Plugin } from '../../../runtime/plugin.ts';
import { printIssues } from '../../print/issues.ts';
import { printDelta, printScanSummary } from '../../print/scan.ts';
import { styled, type Terminal } from '../../print/terminal.ts';
import { formatDuration, type Session, untilInterrupted } from '../../shared/session.ts';
import { agreeToTests } from './author.ts';
import { printPermissions } from './consent.ts';

export interface DevFlags {
  node?: string;
  test?: boolean;
  yes?: boolean;
}

interface Round {
  result: ScanResult;
  /** The text of each formatter and action, by its id. */
  outputs: Record<string, string>;
}

const LINES_SHOWN = 40;

export async function dev(session: Session, name: string, flags: DevFlags): Promise<void> {
  const { out } = session;
  const asConfigured = session.open();
  const source = locatePlugin(asConfigured, name);
  if (flags.test) await agreeToTests(session, asConfigured.layout, source, flags.yes);
  const lent = await lendPermissions(session, source, flags.yes);
  // An author wants to see `ctx.log`.
  if (out.verbosity === 0) out.verbosity = 1;
  const project = session.open({
    dryRun: true,
    ...(!source.isDiscovered && { pluginDirs: [source.dir] }),
    assumeGranted: ({ dir, manifest }) =>
      dir === source.dir && permissionLines(manifest?.security).every((line) => lent.includes(line)),
  });
  const interrupted = untilInterrupted();
  const events: HostEvent[] = [];
  let last: Round | undefined;
  let testedHash: string | undefined;
  const watcher = await watchProject(project, {
    onEvent: (event) => events.push(event),
    onError: (error) => out.report('error', error.message),
    async onScan(outcome) {
      const { result } = outcome;
      const heard = events.splice(0);
      const plugin = (await project.plugins()).find(({ dir }) => dir === source.dir);
      if (plugin?.status !== 'enabled') return explainAbsence(out, source, plugin);
      const round = { result, outputs: await previewPlugin(project, plugin, result, heard, flags.node) };
      if (session.json) out.json(round, { oneLine: true });
      else {
        printRound(out, plugin, round, last);
        printScanSummary(out, outcome, result.issues, `, in ${formatDuration(result.stats.durationMs)}`);
      }
      last = round;
      if (flags.test && testedHash !== plugin.hash)
        await runTests(source.dir, { toStderr: session.json, color: out.useColor });
      testedHash = plugin.hash;
    },
  });
  out.status(styled('dim', `Watching ${source.id} and the project. Nothing is stored. Press Ctrl+C to stop.`));
  await interrupted;
  await watcher.close();
}

/** Each save would end a grant, so these are agreed to once, for this run alone. */
async function lendPermissions(session: Session, { dir }: LocatedPlugin, yes: boolean | undefined): Promise<string[]> {
  const { manifest } = readManifest(dir);
  const lines = permissionLines(manifest?.security);
  if (!manifest || lines.length === 0) return [];
  printPermissions(session.out, manifest);
  await session.confirm('Allow this until you stop the command, whatever its code becomes?', yes);
  return lines;
}

/** The scan has already said what is wrong with a broken plugin. */
function explainAbsence(out: Terminal, { id }: LocatedPlugin, plugin: Plugin | undefined): void {
  const wantsMore = plugin?.diagnostics.some(({ code }) => code.startsWith('grant-'));
  const advice = wantsMore ? 'Start `sm plugins dev` again to allow what it now asks for.' : 'Waiting for a change.';
  const reason = plugin?.diagnostics.length === 0 ? ` ${plugin.statusReason}` : '';
  out.tell(styled('red', `${id} is not running.`), `${reason} ${advice}`);
}

function printRound(out: Terminal, plugin: Plugin, { result, outputs }: Round, last: Round | undefined): void {
  const delta = compareScans(last?.result ?? result, result);
  if (last) printDelta(out, delta);
  else printOwnPart(out, plugin, result);
  const changed = Object.entries(outputs).filter(([id, text]) => text !== last?.outputs[id]);
  for (const [id, text] of changed) printOutput(out, id, text, last?.outputs[id]);
  if (last && isEmptyDelta(delta) && changed.length === 0) out.line(styled('dim', 'Nothing changed.'));
}

function printOwnPart(out: Terminal, { id, extensions }: Plugin, { nodes, links, issues }: ScanResult): void {
  const isOwn = (kind: string, name: string) =>
    extensions.some(({ metadata }) => metadata.kind === kind && metadata.id === name);
  const own = {
    nodes: nodes.filter(({ provider }) => isOwn('provider', provider)),
    links: links.filter(({ sources }) => sources.some((name) => isOwn('extractor', name))),
    issues: [],
  };
  printDelta(out, compareScans({ nodes: [], links: [], issues: [] }, own));
  printIssues(
    out,
    issues.filter(({ data }) => data?.plugin === id),
  );
}

function printOutput(out: Terminal, id: string, text: string, before = ''): void {
  const linesOf = (whole: string) => (whole ? whole.replace(/\r?\n$/, '').split(/\r?\n/) : []);
  const [old, current] = [linesOf(before), linesOf(text)];
  const lines = [
    ...missingFrom(old, current).map((line) => styled('red', `- ${line}`)),
    ...missingFrom(current, old).map((line) => styled('green', `+ ${line}`)),
  ];
  out.line(styled('bold', id), lines.length === 0 && before ? ': the same lines in another order' : '');
  for (const line of lines.slice(0, LINES_SHOWN)) out.line(line);
  if (lines.length > LINES_SHOWN) out.line(styled('dim', `… and ${lines.length - LINES_SHOWN} more lines`));
}
