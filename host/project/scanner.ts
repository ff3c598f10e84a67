// Connects the pipeline to a project's disk, database and sandbox.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ScanResult } from '../../spec/index.ts';
import { SPEC_VERSION } from '../../spec/version.ts';
import { notFound } from '../errors.ts';
import { ProjectFiles } from '../files/project-files.ts';
import { buildInfo } from '../package-info.ts';
import { Events, type HostEvent } from '../plugins/events.ts';
import { checkNamedIds } from '../plugins/named-ids.ts';
import {
  type Extension,
  enabledExtensions,
  isBroken,
  isFileRule,
  isProbabilistic,
  type Plugin,
} from '../plugins/plugin.ts';
import { moveDedicatedRows } from '../plugins/plugin-renames.ts';
import { PluginRun } from '../plugins/run.ts';
import { failureIssue } from '../scan/host-issues.ts';
import { scan, withIssues } from '../scan/pipeline.ts';
import type { ScanPorts, ScanRequest } from '../scan/ports.ts';
import type { FileRecord } from '../scan/record.ts';
import type { Renames } from '../scan/renames.ts';
import { loadCache } from '../store/scan-cache.ts';
import { type ExtensionTiming, saveSummary } from '../store/scans.ts';
import { cacheKey } from '../text/hash.ts';
import { countTokens } from '../tokens/count.ts';
import type { Project } from './project.ts';
import { scanRoots } from './roots.ts';
import { saveScan } from './save-scan.ts';

export interface ScanOptions {
  roots?: string[] | undefined;
  /** Reuse what is known of files and plugins that have not changed. */
  changed?: boolean | undefined;
  /** Look afresh at these nodes only. */
  nodes?: string[] | undefined;
  onEvent?: ((event: HostEvent) => void) | undefined;
  listing?: ScanRequest['listing'];
  /** Told of the walk, before any file is read. */
  onListed?: ScanRequest['onListed'];
}

export interface ScanOutcome {
  result: ScanResult;
  timings: ExtensionTiming[];
  failures: PluginRun['failures'];
  /** The ids of the plugins that should have loaded and did not. */
  unloaded: string[];
}

const BREATHE_EVERY_MS = 2;

export class Scanner {
  readonly #project: Project;
  /** Kept between scans, so that a watcher need not read the cache again. */
  #records: Map<string, FileRecord> | undefined;
  /** The `storage.identity()` that they belong to. */
  #identity: string | undefined;
  #moves: Renames['moves'] = [];
  #announced: Plugin[] | undefined;

  constructor(project: Project) {
    this.#project = project;
  }

  get hasScanned(): boolean {
    return this.#records !== undefined;
  }

  async scan(options: ScanOptions = {}): Promise<ScanOutcome> {
    this.#project.storage.requireWritable();
    const { request, ports } = await this.prepare(options);
    const { run, events, plugins } = ports;
    if (!this.hasScanned) await preload(request, ports);
    const mode = options.nodes ? 'single' : options.changed ? 'changed' : 'full';
    const roots = request.roots.map((root) => root || '.');
    await events.emit('scan.started', { mode, target: options.nodes?.[0] ?? null, roots, rootsCount: roots.length });
    let result = await scan(request, ports);
    await moveDedicatedRows(this.#project, this.#moves);

    const { stats } = result;
    const failuresSaved = run.failures.length;
    const counts = { nodes: stats.nodesCount, links: stats.linksCount, issues: stats.issuesCount };
    await events.emit('scan.completed', { stats, ...counts, durationMs: stats.durationMs });
    const db = await this.#project.storage.database();
    // The hooks on `scan.completed` ran after the result was stored, so their time and failures are added now.
    if (enabledExtensions(plugins, 'hook').length > 0) {
      result = withIssues(result, run.failures.slice(failuresSaved).map(failureIssue));
      db.transaction(() => saveSummary(db, result, run.timings, { onlyIfLatest: true }));
    }
    await run.save();
    const { timings, failures } = run;
    return { result, timings, failures, unloaded: plugins.filter(isBroken).map(({ id }) => id) };
  }

  async prepare(options: ScanOptions): Promise<{ request: ScanRequest; ports: ScanPorts }> {
    const project = this.#project;
    const { layout, report, storage } = project;
    const { settings } = project.config;
    const db = await storage.database();
    const identity = storage.identity();
    if (identity !== this.#identity) this.#records = undefined;
    this.#identity = identity;
    const plugins = await project.plugins();
    this.#announceProblems(plugins);
    const roots = scanRoots(project, plugins, options.roots ?? []);
    const files = new ProjectFiles(
      layout.root,
      settings,
      report,
      layout.scope === 'global' || options.roots?.length ? roots : [],
      project.movedFolders,
    );
    const missing = options.nodes?.find((path) => files.realPath(path) === undefined);
    if (missing !== undefined) throw notFound(`There is no file ${missing} in the project.`);

    const { name, version, buildId } = buildInfo();
    const key = cacheKey(buildId, identity);
    const known = () => this.#records ?? loadCache<FileRecord>(db, key);
    const previous = options.changed || options.nodes ? known() : new Map<string, FileRecord>();
    // A rule with a store may answer differently for the same file.
    const fileRules = enabledExtensions(plugins, 'rule').filter(isFileRule);
    const reusesChecks =
      previous.size === 0 && fileRules.length > 0 && !fileRules.some(({ plugin }) => plugin.manifest?.storage);
    const run = new PluginRun(project, { isScan: true });
    const events = new Events(project.options.dryRun ? [] : plugins, run, {
      mode: 'scan',
      listener: options.onEvent,
      enqueue: async (hook, event) =>
        void (await (await import('../jobs/submit.ts')).submitJob(project, hook, [], { event })),
    });
    const extractorIds = enabledExtensions(plugins, 'extractor').map(({ id }) => id);
    const ports: ScanPorts = {
      settings,
      plugins,
      run,
      files,
      events,
      report,
      countTokens,
      breathe: breather(),
      store: (graph, records, complete) => {
        const { result, moves } = saveScan(
          db,
          { graph, records, previous, cacheKey: key, extractorIds, timings: run.timings, complete },
          files,
          report,
        );
        this.#records = records;
        this.#moves = moves;
        return result;
      },
    };
    const scannedBy = { name, version, specVersion: SPEC_VERSION };
    return {
      request: {
        scope: layout.scope,
        roots,
        scannedBy,
        previous,
        checked: reusesChecks ? known() : undefined,
        listing: options.listing,
        onListed: options.onListed,
        only: options.nodes && new Set(options.nodes),
      },
      ports,
    };
  }

  #announceProblems(plugins: Plugin[]): void {
    if (this.#announced === plugins) return;
    reportBrokenPlugins(plugins, this.#project);
    const { config, options, report } = this.#project;
    const isAllLoaded =
      options.plugins !== false &&
      options.builtIns !== false &&
      plugins.every(({ extensions }) => extensions.length > 0);
    checkNamedIds(plugins, config.settings, isAllLoaded, report);
    this.#announced = plugins;
  }
}

/** Extensions that are sure to be called load on the other core while the host walks. */
async function preload({ previous }: ScanRequest, { plugins, run }: ScanPorts): Promise<void> {
  const kinds = previous.size > 0 ? (['rule'] as const) : (['provider', 'extractor', 'rule'] as const);
  const isAlwaysCalled = (extension: Extension) =>
    !isProbabilistic(extension) &&
    !isFileRule(extension) &&
    !('applicableKinds' in extension.metadata || 'readsMarkdown' in extension.metadata);
  run.preload(kinds.flatMap((kind): Extension[] => enabledExtensions(plugins, kind)).filter(isAlwaysCalled));
  await nextTurn();
}

export function reportBrokenPlugins(plugins: Plugin[], { report }: Project): void {
  // A limit may keep out thousands for one reason.
  const byCause = Map.groupBy(plugins.filter(isBroken), (plugin) =>
    plugin.diagnostics[0]?.code === 'command-limit' ? plugin.statusReason : plugin,
  );
  for (const [first, ...others] of byCause.values()) {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    if (first) report('warn', `plugin ${first.id}${more}: ${first.status}: ${first.statusReason}`);
  }
}

function breather(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < BREATHE_EVERY_MS) return;
    await nextTurn();
    last = performance.now();
  };
}
