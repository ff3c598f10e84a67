// Writes scans into the project's database. Each is one transaction: a reader, a second scan or a kill finds the old result or the new one, whole.
import type { ScanResult } from '../../spec/index.ts';
import { enabledExtensions } from '../runtime/plugin.ts';
import { failureIssue } from '../scan/host-issues.ts';
import { deterministic, participants } from '../scan/participants.ts';
import type { Completion } from '../scan/ports.ts';
import type { FileRecord } from '../scan/record.ts';
import { detectRenames, orphanIssue, type Renames } from '../scan/renames.ts';
import { applyRuleSettings, withIssues } from '../scan/rule-settings.ts';
import type { Database } from '../store/database.ts';
import { type NewEnrichment, replaceDeterministicEnrichments } from '../store/enrichments.ts';
import { countNodeState, moveNodeState } from '../store/node-state.ts';
import {
  deleteGraph,
  type ExtensionTiming,
  loadStoredNodes,
  loadTimings,
  type StoredNode,
  saveGraph,
  saveSummary,
  storedAt,
} from '../store/scans.ts';
import type { Project } from './project.ts';
import type { ScanMemory } from './scan-memory.ts';
import type { Setup } from './scan-setup.ts';

export class ScanStore {
  /** The renames that the last `save` followed. */
  moves: Renames['moves'] = [];
  readonly #project: Project;
  readonly #db: Database;
  readonly #memory: ScanMemory;
  readonly #identity: string;

  static async open(project: Project, memory: ScanMemory): Promise<ScanStore> {
    return new ScanStore(project, await project.storage.database(), memory);
  }

  private constructor(project: Project, db: Database, memory: ScanMemory) {
    this.#project = project;
    this.#db = db;
    this.#memory = memory;
    this.#identity = project.storage.identity();
  }

  /** Whether the stored graph is that of the answer. */
  holds(answerId: string): boolean {
    return this.#isOurs() && this.#memory.stored?.answerId === answerId;
  }

  save(
    graph: Pick<ScanResult, 'nodes' | 'links'>,
    records: Map<string, FileRecord>,
    complete: Completion,
    setup: Setup,
  ) {
    const db = this.#db;
    return db.transaction(() => {
      const isOurs = this.#isOurs();
      const stored = loadStoredNodes(db);
      const { issues, moves } = followRenames(db, stored, graph.nodes, setup);
      this.moves = moves;
      const result = complete(issues);
      if (!isOurs) deleteGraph(db);
      saveGraph(db, isOurs ? stored : [], graph.nodes, graph.links);
      saveSummary(db, result, this.#withEarlier(setup.run.timings, isOurs, setup));
      const extractorIds = enabledExtensions(setup.plugins, 'extractor').map(({ id }) => id);
      replaceDeterministicEnrichments(db, enrichmentsIn(records, extractorIds));
      return result;
    });
  }

  /** Stores a scan whose graph is the one that is there. Undefined if another has been stored meanwhile. */
  renew(known: ScanResult, answerId: string, setup: Setup): ScanResult | undefined {
    const db = this.#db;
    const result = db.transaction(() => {
      if (!this.holds(answerId)) return undefined;
      // Nothing has moved, so only what is kept about a node can make an orphan.
      const withState = [...countNodeState(db).keys()];
      const orphans = withState.length > 0 ? withState.filter(goneFinder(loadStoredNodes(db), setup)) : [];
      const rules = deterministic(setup.plugins, 'rule');
      const whole = withIssues(known, [
        ...applyRuleSettings(orphans.map(orphanIssue), setup.settings, new Map(), rules),
        ...setup.run.failures.map(failureIssue),
      ]);
      saveSummary(db, whole, this.#withEarlier(setup.run.timings, true, setup));
      return whole;
    });
    if (result) this.noteStored(result, answerId);
    return result;
  }

  amend(result: ScanResult, timings: ExtensionTiming[]): void {
    const db = this.#db;
    db.transaction(() => saveSummary(db, result, merged(loadTimings(db), timings), { onlyIfLatest: true }));
  }

  noteStored({ scannedAt }: ScanResult, answerId: string | undefined): void {
    if (!this.#project.options.dryRun) this.#memory.stored = { identity: this.#identity, scannedAt, answerId };
  }

  /** Rows that this machine's last scan did not write may have come with a clone, and their digests prove nothing. */
  #isOurs(): boolean {
    const { stored } = this.#memory;
    return stored?.identity === this.#identity && stored.scannedAt === storedAt(this.#db);
  }

  /** An extension whose results were all reused keeps the figures of the last scan that called it. */
  #withEarlier(timings: ExtensionTiming[], isOurs: boolean, { plugins }: Setup): ExtensionTiming[] {
    const ids = new Set(participants(plugins).map(({ id }) => id));
    return merged(isOurs ? loadTimings(this.#db).filter(({ extension }) => ids.has(extension)) : [], timings);
  }
}

function merged(earlier: ExtensionTiming[], timings: ExtensionTiming[]): ExtensionTiming[] {
  const all = [...timings, ...earlier, ...timings.filter(({ calls }) => calls > 0)];
  return [...new Map(all.map((timing) => [timing.extension, timing])).values()];
}

/** A file that is merely ignored now, or outside this scan's roots, has not gone anywhere. */
function goneFinder(nodes: { path: string }[], { files }: Setup): (path: string) => boolean {
  const now = new Set(nodes.map(({ path }) => path));
  return (path) => !now.has(path) && files.contains(path) && files.realPath(path) !== path;
}

function followRenames(db: Database, stored: StoredNode[], nodes: ScanResult['nodes'], setup: Setup) {
  const before = new Set(stored.map(({ path }) => path));
  const isGone = goneFinder(nodes, setup);
  const { moves, issues, orphans } = detectRenames(
    stored.filter(({ path }) => isGone(path)),
    nodes.filter(({ path }) => !before.has(path)),
  );
  const withState = countNodeState(db);
  for (const { from, to } of moves) {
    if (withState.delete(from)) moveNodeState(db, from, to);
    setup.report('info', `${from} was renamed to ${to}`);
  }
  // An orphan is named once, and after that only while something is still kept about it.
  const named = new Set([...orphans, ...withState.keys().filter(isGone)]);
  return { moves, issues: [...issues, ...[...named].map(orphanIssue)] };
}

function enrichmentsIn(records: Map<string, FileRecord>, extractorIds: string[]): NewEnrichment[] {
  const enrichments: NewEnrichment[] = [];
  for (const { path, facts, extractions } of records.values()) {
    for (const extractorId of extractorIds) {
      const value = extractions[extractorId]?.enrichment;
      if (value && facts) enrichments.push({ nodeId: path, extractorId, bodyHash: facts.node.bodyHash, value });
    }
  }
  return enrichments;
}
