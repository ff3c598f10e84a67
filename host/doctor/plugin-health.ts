// Everything that is wrong with each plugin, from its manifest to how it last ran.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { didYouMean } from '../../sdk/internal/suggest.ts';
import { readTextFile } from '../files/confine.ts';
import { lineOfKey } from '../plugins/compile/metadata.ts';
import { MANIFEST_FILE } from '../plugins/discover.ts';
import { LOCK_FILE, readLock } from '../plugins/lock-file.ts';
import { originOf } from '../runtime/capabilities/network/permission.ts';
import type { PluginEnvironment } from '../runtime/environment.ts';
import { blameLibrary } from '../runtime/libraries.ts';
import {
  type Diagnostic,
  type Extension,
  enabledExtensions,
  type Plugin,
  type PluginStatus,
  problem,
  warning,
} from '../runtime/plugin.ts';
import { describeFailure } from '../runtime/run.ts';
import { LIMITS, MB } from '../sandbox/limits.ts';
import { globMatcher } from '../text/glob.ts';
import { type Activity, activityOf } from './activity.ts';
import { bodiesOfNodes, unlistedExtensions } from './source-slips.ts';

export interface PluginHealth {
  id: string;
  status: PluginStatus;
  diagnostics: Diagnostic[];
}

interface Examination {
  plugin: Plugin;
  all: Plugin[];
  activity: Activity;
  environment: PluginEnvironment;
}

const CHECKS: ((examination: Examination) => Diagnostic[])[] = [
  ({ plugin }) => plugin.diagnostics,
  recentFailures,
  refusedCalls,
  unusedPermissions,
  storeSize,
  unknownKinds,
  unlistedExtensions,
  bodiesOfNodes,
  providerReferences,
];

export async function examine(plugin: Plugin, all: Plugin[], environment: PluginEnvironment): Promise<PluginHealth> {
  const examination = { plugin, all, environment, activity: await activityOf(plugin, environment.storage) };
  return { id: plugin.id, status: plugin.status, diagnostics: CHECKS.flatMap((check) => check(examination)) };
}

/** Plugins that the lock file promises and the folder lacks. */
export function missingPlugins(all: Plugin[], { layout }: PluginEnvironment): PluginHealth[] {
  const missing = [...readLock(layout).keys()].filter((id) => !all.some((plugin) => plugin.id === id));
  const diagnostics = [problem('lock-missing', `it is in ${LOCK_FILE} but not installed`, 'Run `sm plugins install`.')];
  return missing.map((id) => ({ id, status: 'load-error', diagnostics }));
}

const FAILURE_FIXES = {
  timeout: 'Look for a loop or a slow regular expression, or ask for `security.limits.timeoutMs`.',
  memory: 'Hold less at once, or ask for `security.limits.memoryMb`.',
  crash: 'Scan again. If it keeps happening, tell the author.',
  output: 'Correct what the extension returns.',
  error: 'Correct the code, or tell the author.',
};

function recentFailures({ activity }: Examination): Diagnostic[] {
  const latest = Map.groupBy(
    activity.failures,
    ({ extension, reason, message }) => `${extension} ${reason} ${message}`,
  ).values();
  return [...latest].flatMap(([failure]) => {
    if (!failure) return [];
    const [frame] = failure.stack;
    const message = `${describeFailure(failure)} (${new Date(failure.at).toISOString().slice(0, 16).replace('T', ' ')} UTC)`;
    return blameLibrary(
      warning(`failed-${failure.reason}`, message, FAILURE_FIXES[failure.reason], frame?.file, frame?.line),
    );
  });
}

function refusedCalls({ activity: { calls } }: Examination): Diagnostic[] {
  const allowedSince = (refused: Activity['calls'][number]) =>
    calls.some(
      (call) =>
        call.outcome === 'allowed' &&
        call.capability === refused.capability &&
        call.subject === refused.subject &&
        call.lastAt > refused.lastAt,
    );
  return calls
    .filter((call) => call.outcome === 'refused' && !allowedSince(call))
    .map(({ capability, subject, count, reason }) => {
      const message = `${capability} ${subject} was refused ${count === 1 ? 'once' : `${count} times`}: ${reason}`;
      return warning(
        'permission-refused',
        message,
        'If the plugin should do this, its author must declare it, and you grant it.',
        MANIFEST_FILE,
      );
    });
}

function unusedPermissions({ plugin, activity: { calls, timings } }: Examination): Diagnostic[] {
  if (plugin.grant !== 'granted' || (timings.length === 0 && calls.length === 0)) return [];
  const { network = [], env = [], files = [], runner } = plugin.manifest?.security ?? {};
  const used = (capability: string, matches: (subject: string) => boolean) =>
    calls.some((call) => call.capability === capability && call.outcome === 'allowed' && matches(call.subject));
  const unused = [
    ...network
      .filter((entry) => !used('network', (origin) => origin === originOf(entry)))
      .map((entry) => `network: ${entry}`),
    ...env.filter((name) => !used('env', (read) => read === name)).map((name) => `env: ${name}`),
    ...files.filter((glob) => !used('files', globMatcher([glob]))).map((glob) => `files: ${glob}`),
    ...(runner && !used('runner', () => true) ? ['runner'] : []),
  ];
  const fix = 'If it is never needed, it should leave `security`.';
  return unused.map((entry) => ({
    ...warning('permission-unused', `\`${entry}\` is granted but has not been used here`, fix, MANIFEST_FILE),
    severity: 'info',
  }));
}

function storeSize({ activity: { storeBytes } }: Examination): Diagnostic[] {
  if (storeBytes === 0) return [];
  const message = `its store holds ${(storeBytes / MB).toFixed(storeBytes < MB ? 3 : 1)} of ${LIMITS.storeBytes / MB} MiB`;
  const diagnostic = warning('store-size', message, 'Writes fail once it is full. `sm db backup` keeps a copy.');
  return [{ ...diagnostic, severity: storeBytes > LIMITS.storeBytes * 0.8 ? 'warn' : 'info' }];
}

function at({ plugin, file }: Extension, key: string): [string, number] {
  return [file, lineOfKey(readTextFile(resolve(plugin.dir, file)), key)];
}

function unknownKinds({ plugin, all }: Examination): Diagnostic[] {
  if (plugin.source === 'built-in') return [];
  const known = new Set(enabledExtensions(all, 'provider').flatMap(({ metadata }) => Object.keys(metadata.kinds)));
  return enabledExtensions([plugin], 'extractor').flatMap((extractor) =>
    (extractor.metadata.applicableKinds ?? [])
      .filter((kind) => !known.has(kind))
      .map((kind) => {
        const message = `\`applicableKinds\` has \`${kind}\`, which no enabled provider gives to a node`;
        return warning(
          'unknown-kind',
          message,
          didYouMean(kind, known) ?? 'Install its provider.',
          ...at(extractor, 'applicableKinds'),
        );
      }),
  );
}

/** Built-ins cover many platforms, and few users have them all. */
function providerReferences({ plugin, all, environment: { layout } }: Examination): Diagnostic[] {
  if (plugin.source === 'built-in') return [];
  const actions = enabledExtensions(all, 'action').map(({ id }) => id);
  return enabledExtensions([plugin], 'provider').flatMap((provider) => {
    const { explorationDir, kinds } = provider.metadata;
    const folder = /^~(\/|$)/.test(explorationDir)
      ? resolve(layout.home, explorationDir.slice(2))
      : resolve(layout.root, explorationDir);
    const diagnostics = existsSync(folder)
      ? []
      : [
          warning(
            'exploration-dir-missing',
            `its \`explorationDir\` ${explorationDir} does not exist`,
            'This is fine if you do not use that platform here.',
            ...at(provider, 'explorationDir'),
          ),
        ];
    for (const action of new Set(Object.values(kinds).map((kind) => kind.defaultRefreshAction))) {
      if (actions.includes(action)) continue;
      const fix = didYouMean(action, actions) ?? 'Name an action from `sm actions list`.';
      diagnostics.push(
        warning(
          'unknown-action',
          `\`defaultRefreshAction\` is ${action}, which does not exist`,
          fix,
          ...at(provider, 'defaultRefreshAction'),
        ),
      );
    }
    return diagnostics;
  });
}
