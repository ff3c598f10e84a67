// What one scan leaves for the next: a record of each file, and the whole result with the evidence that it rests on.
import type { ScanResult } from '../../spec/index.ts';
import type { Files } from '../files/listing.ts';
import { answersHold, type Evidence, restamp } from '../files/witness.ts';
import { buildInfo } from '../package-info.ts';
import type { LogLevel } from '../reporter.ts';
import type { FileRecord } from '../scan/record.ts';
import { detectRenames } from '../scan/renames.ts';
import type { ScanCache } from '../store/scan-cache.ts';
import { cacheKey } from '../text/hash.ts';

/** How many nodes are of each kind, the most first. */
export type KindCounts = [kind: string, count: number][];

export interface Answer {
  /** Without the issues of renames, which only the project's database can tell. */
  result: ScanResult;
  kinds: KindCounts;
  /** What was said on stderr. */
  reports: [LogLevel, string][];
}

/** What an answer is a function of, beside the disk. */
export interface Premises {
  /** Of the settings, the plugins and the roots. */
  key: string;
  hasTokens: boolean;
}

export interface Claim extends Premises {
  id: string;
  evidence: Evidence;
}

/** Which scan this machine last wrote into the project's database. */
export interface Stored {
  identity: string;
  scannedAt: number;
  answerId: string | undefined;
}

/** Beyond this, writing a result twice costs more than running the rules again. */
const MOST_NODES = 20_000;
const RENAMES_KEPT = 1_000;
/** The key of what holds for any build. */
const LASTING = '';

export function countKinds({ nodes }: ScanResult): KindCounts {
  const groups = [...Map.groupBy(nodes, ({ kind }) => kind)];
  return groups.map(([kind, { length }]): KindCounts[number] => [kind, length]).sort(([, a], [, b]) => b - a);
}

export function isWorthKeeping({ nodes }: ScanResult): boolean {
  return nodes.length <= MOST_NODES;
}

export class ScanMemory {
  readonly #cache: ScanCache;
  readonly #key = buildInfo().buildId;
  /** Kept between scans, so that a watcher need not read the cache again. */
  #records: Map<string, FileRecord> | undefined;
  /** The records as the cache has them. */
  #saved = new Map<string, FileRecord>();

  constructor(cache: ScanCache) {
    this.#cache = cache;
  }

  get records(): Map<string, FileRecord> {
    if (!this.#records) this.#records = this.#saved = this.#cache.records(this.#key);
    return this.#records;
  }

  get isEmpty(): boolean {
    return !this.#cache.hasRecords(this.#key);
  }

  keepRecords(records: Map<string, FileRecord>, { isSaved }: { isSaved: boolean }): void {
    this.#records = records;
    if (!isSaved) return;
    this.#noteRenames(this.#saved, records);
    this.#cache.saveRecords(this.#key, records, this.#saved);
    this.#saved = records;
  }

  /** The last answer's claim, if no file that it read has changed. It is quick, and most often the last word. */
  firstLook(files: Files): Claim | undefined {
    const claim = this.#cache.note<Claim>('claim', this.#key);
    const stamps = claim && restamp(claim.evidence, files);
    if (!claim || !stamps) return undefined;
    if (stamps.some((stamp, index) => stamp !== claim.evidence.stamps[index]))
      this.#cache.saveNotes(this.#key, { claim: { ...claim, evidence: { ...claim.evidence, stamps } } });
    return claim;
  }

  /** Without `withGraph` its nodes and links are left empty. */
  recall({ id, evidence }: Claim, files: Files, withGraph: boolean): Answer | undefined {
    if (!answersHold(evidence, files)) return undefined;
    const answer = this.#cache.note<Answer>('answer', id);
    const graph = withGraph ? this.#cache.note<Pick<ScanResult, 'nodes' | 'links'>>('graph', id) : {};
    return answer && graph && { ...answer, result: { ...answer.result, ...graph } };
  }

  /** Returns its id. */
  keepAnswer(answer: Answer, premises: Premises, evidence: Evidence, withGraph: boolean): string {
    const id = cacheKey(this.#key, premises, evidence, answer.result.scannedAt);
    const { result } = answer;
    const { nodes, links } = result;
    this.#cache.saveNotes(id, {
      answer: { ...answer, result: { ...result, nodes: [], links: [] } },
      ...(withGraph && { graph: { nodes, links } }),
    });
    this.#cache.saveNotes(this.#key, { claim: { ...premises, id, evidence } });
    return id;
  }

  get stored(): Stored | undefined {
    return this.#cache.note('stored', this.#key);
  }

  set stored(stored: Stored) {
    this.#cache.saveNotes(this.#key, { stored });
  }

  /** The files that were seen to move with their body unchanged, the oldest first. */
  get renames(): [from: string, to: string][] {
    return this.#cache.note('renames', LASTING) ?? [];
  }

  #noteRenames(before: Map<string, FileRecord>, now: Map<string, FileRecord>): void {
    const onlyIn = (these: typeof now, others: typeof now) => [
      ...these.values().flatMap(({ path, facts }) => (facts && !others.has(path) ? [facts.node] : [])),
    ];
    const gone = onlyIn(before, now);
    if (gone.length === 0) return;
    const { moves, issues } = detectRenames(gone, onlyIn(now, before));
    const doubtful = new Set(issues.map(({ nodeIds }) => nodeIds[0]));
    const sure = moves.filter(({ to }) => !doubtful.has(to)).map(({ from, to }) => [from, to]);
    if (sure.length > 0) this.#cache.saveNotes(LASTING, { renames: [...this.renames, ...sure].slice(-RENAMES_KEPT) });
  }
}
