// Connects the pipeline to a project's disk, database and sandbox, and skips it when its last answer still holds.
import type { ScanResult } from '../../spec/index.ts';
import type { Listing } from '../files/listing.ts';
import { Witness } from '../files/witness.ts';
import { enabledExtensions, isBroken, type Plugin } from '../runtime/plugin.ts';
import { moveDedicatedRows } from '../runtime/plugin-renames.ts';
import { HISTORY_RULE_IDS } from '../runtime/rule-ids.ts';
import type { PluginRun } from '../runtime/run.ts';
import { failureIssue } from '../scan/host-issues.ts';
import { announceCompleted, suffixesFor } from '../scan/participants.ts';
import type { ScanPorts, ScanRequest } from '../scan/ports.ts';
import type { FileRecord } from '../scan/record.ts';
import { withIssues } from '../scan/rule-settings.ts';
import type { ExtensionTiming } from '../store/scans.ts';
import { announceProblems } from './plugin-problems.ts';
import { preload } from './preload.ts';
import type { Project } from './project.ts';
import { isImpure, isRepeatable } from './reuse.ts';
import { type Answer, type Claim, countKinds, isWorthKeeping, type KindCounts, ScanMemory } from './scan-memory.ts';
import { filesOf, type ScanOptions, type Setup, setUp } from './scan-setup.ts';
import type { ScanStore } from './scan-store.ts';

export type { ScanOptions };

export interface ScanOutcome {
  result: ScanResult;
  kinds: KindCounts;
  timings: ExtensionTiming[];
  failures: PluginRun['failures'];
  /** The ids of the plugins that should have loaded and did not. */
  unloaded: string[];
}

export class Scanner {
  readonly memory: ScanMemory;
  readonly #project: Project;
  /** It stores no graph, so it needs no token counts and sees no renames. */
  readonly #isLinting: boolean;
  #store: ScanStore | undefined;
  #announced: Plugin[] | undefined;
  #hasScanned = false;

  constructor(project: Project, { isLinting = false } = {}) {
    this.#project = project;
    this.#isLinting = isLinting;
    this.memory = new ScanMemory(project.scanCache);
  }

  get hasScanned(): boolean {
    return this.#hasScanned;
  }

  /** Whether the last scan read a file that is no node, such as a skill's script. */
  hasReadRaw(path: string): boolean {
    return this.#hasScanned && this.memory.records.get(path)?.raw !== undefined;
  }

  async scan(options: ScanOptions = {}): Promise<ScanOutcome> {
    const project = this.#project;
    project.storage.requireWritable();
    const claim = this.#mayRepeat(options) && !options.fresh ? this.memory.firstLook(filesOf(project)) : undefined;
    // The sandbox boots on the other core while the host loads its parsers and lists the files.
    if (!claim && !this.#hasScanned) project.warmUp();
    const setup = await this.#setUp(options);
    const { run, events, plugins } = setup;
    const mode = options.nodes ? 'single' : options.changed ? 'changed' : 'full';
    const roots = setup.roots.map((root) => root || '.');
    await events.emit('scan.started', { mode, target: options.nodes?.[0] ?? null, roots, rootsCount: roots.length });
    const repeated = claim && (await this.#repeat(claim, setup, !this.#isLinting && !options.withoutGraph));
    let result = repeated?.result ?? (await this.#runPipeline(setup, options));
    this.#hasScanned = true;

    const { stats } = result;
    const failuresSaved = run.failures.length;
    const counts = { nodes: stats.nodesCount, links: stats.linksCount, issues: stats.issuesCount };
    await events.emit('scan.completed', { stats, ...counts, durationMs: stats.durationMs });
    // The hooks on `scan.completed` ran after the result was stored, so their time and failures are added now.
    if (enabledExtensions(plugins, 'hook').length > 0) {
      result = withIssues(result, run.failures.slice(failuresSaved).map(failureIssue));
      this.#store?.amend(result, run.timings);
    }
    await run.save();
    const { timings, failures } = run;
    const kinds = repeated?.kinds ?? countKinds(result);
    return { result, kinds, timings, failures, unloaded: plugins.filter(isBroken).map(({ id }) => id) };
  }

  /** For those that run the pipeline themselves. It stores nothing. */
  async prepare(options: ScanOptions): Promise<{ request: ScanRequest; ports: ScanPorts }> {
    const { connect } = await import('./scan-ports.ts');
    const setup = await this.#setUp(options);
    return connect(setup, options, options.fresh ? new Map() : this.memory.records);
  }

  async #setUp(options: ScanOptions): Promise<Setup> {
    const project = this.#project;
    if (!this.#isLinting) this.#store = await (await import('./scan-store.ts')).ScanStore.open(project, this.memory);
    const plugins = await project.plugins();
    if (this.#announced !== plugins) announceProblems(plugins, project);
    this.#announced = plugins;
    const isRedone = options.changed || options.nodes ? () => false : isImpure;
    return setUp(project, plugins, options, { isLinting: this.#isLinting, isRedone });
  }

  /** A watcher's later scans follow a change, and the others are of something else than the disk as it is. */
  #mayRepeat({ nodes, texts, renames, onListed }: ScanOptions): boolean {
    return !this.#hasScanned && !nodes && !texts && !renames && !onListed;
  }

  async #repeat(claim: Claim, setup: Setup, withGraph: boolean): Promise<Answer | undefined> {
    const scannedAt = Date.now();
    const { premises, files, roots, plugins, settings, report, events } = setup;
    const hasRightTokens = claim.hasTokens === premises.hasTokens || (this.#isLinting && claim.hasTokens);
    if (claim.key !== premises.key || !hasRightTokens || this.#store?.holds(claim.id) === false) return undefined;
    const { read, digest } = claim.evidence.walk;
    if (!read) setup.listing = files.walk(roots, suffixesFor(plugins, settings));
    if ((read ? files.retrace(read) : setup.listing?.trace().digest) !== digest) return undefined;
    const answer = this.memory.recall(claim, files, withGraph);
    if (!answer) return undefined;
    for (const [level, message] of answer.reports) report(level, message);
    await announceCompleted('extractor', plugins, events);
    await announceCompleted('rule', plugins, events);
    const stats = { ...answer.result.stats, durationMs: Date.now() - scannedAt };
    const known = { ...answer.result, scannedAt, stats };
    const result = this.#store ? this.#store.renew(known, claim.id, setup) : known;
    return result && { ...answer, result };
  }

  async #runPipeline(setup: Setup, options: ScanOptions): Promise<ScanResult> {
    const project = this.#project;
    if (!this.#hasScanned) {
      project.warmUp();
      await preload(setup, options.fresh || this.memory.isEmpty);
    }
    const [{ scan }, { connect }] = await Promise.all([import('../scan/pipeline.ts'), import('./scan-ports.ts')]);
    const witness = this.#mayRepeat(options) ? new Witness(setup.files) : undefined;
    const previous = options.fresh ? new Map<string, FileRecord>() : this.memory.records;
    const { request, ports } = connect({ ...setup, files: witness ?? setup.files }, options, previous);
    let listing: Listing | undefined;
    request.onListed = (listed) => {
      listing = listed;
      options.onListed?.(listed);
    };
    let records = previous;
    ports.store = (graph, made, complete) => {
      records = made;
      return this.#store ? this.#store.save(graph, made, complete, setup) : complete([]);
    };
    const result = await scan(request, ports);
    await moveDedicatedRows(project, this.#store?.moves ?? []);

    // Text that is not saved stays off the disk, and so does all of a dry run.
    const isSaved = !options.texts?.size && (this.#isLinting || !project.options.dryRun);
    this.memory.keepRecords(records, { isSaved });
    if (!this.#hasScanned) for (const { notice } of records.values()) if (notice) setup.report('warn', notice);
    if (!isSaved) return result;
    const issues = result.issues.filter(({ ruleId }) => !HISTORY_RULE_IDS.has(ruleId));
    const answer = { result: withIssues({ ...result, issues }, []), kinds: countKinds(result), reports: setup.reports };
    const evidence =
      listing &&
      isRepeatable(setup) &&
      isWorthKeeping(result) &&
      witness?.evidence(listing, (path) => records.get(path)?.contentHash);
    const answerId = evidence ? this.memory.keepAnswer(answer, setup.premises, evidence, !this.#isLinting) : undefined;
    this.#store?.noteStored(result, answerId);
    return result;
  }
}
