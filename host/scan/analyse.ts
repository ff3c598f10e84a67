// read → parse once → classify → extract → check, a batch at a time, so that only a few bodies are in memory at once.
import { awaitedLater } from '../../sdk/internal/concurrency.ts';
import { type Document, documentFrom, parseDocument } from '../../sdk/internal/parse/document.ts';
import type { Size } from '../../spec/index.ts';
import { causeOf } from '../errors.ts';
import type { ListedFile, Listing } from '../files/listing.ts';
import { isConfidential, shownText } from '../runtime/confidential.ts';
import { cacheKey, sha256 } from '../text/hash.ts';
import { parentOf } from '../text/paths.ts';
import { type Classification, classify, decide, isMarkdown, type Provider, parseWithProviders } from './classify.ts';
import { appliesTo, type Extractor, extract, extractorKey, type Subject } from './extract.ts';
import type { FileChecks, FileSubject } from './file-rules/check.ts';
import { areStillAbsent, setGuessesAside } from './guesses.ts';
import { type Markers, markerFinder } from './markers.ts';
import { markersOf } from './needs.ts';
import { nodeFacts, sizeOf } from './node-facts.ts';
import { participants } from './participants.ts';
import type { ScanPorts, ScanRequest } from './ports.ts';
import type { Extraction, FileRecord, NodeFacts } from './record.ts';
import { Places } from './resolve/places.ts';

const BATCH_FILES = 500;
const BATCH_CHARS = 600_000;
const BATCHES_AHEAD = 3;

interface Loaded {
  file: ListedFile;
  text: string;
  record: FileRecord;
  /** The earlier record, if the content is the same. */
  earlier: FileRecord | undefined;
}

type Parsed = Loaded & { document: Document; tokens: Size | undefined };

export class Analysis {
  readonly #ports: ScanPorts;
  readonly #request: ScanRequest;
  readonly #providers: Provider[];
  readonly #extractors: Extractor[];
  readonly #checks: FileChecks | undefined;
  readonly #listing: Listing;
  readonly #places: Places;
  readonly #extractorKeys: Map<string, string>;
  readonly #needsMarkers: Set<string>;
  readonly #markersIn: (folder: string) => Markers;
  readonly #providersKey: string;
  readonly #keysByMarkers = new WeakMap<Markers, string>();
  readonly #records = new Map<string, FileRecord>();
  /** The extensions whose earlier results are set aside. */
  readonly #redone: Set<string>;
  readonly #isReclassifying: boolean;
  #bytesToCheck = 0;

  constructor(
    ports: ScanPorts,
    request: ScanRequest,
    listing: Listing,
    providers: Provider[],
    extractors: Extractor[],
    checks: FileChecks | undefined,
  ) {
    this.#checks = checks;
    this.#ports = ports;
    this.#request = request;
    this.#listing = listing;
    this.#places = new Places(listing, ports.files);
    this.#providers = providers;
    this.#extractors = extractors;
    this.#extractorKeys = new Map(extractors.map((extractor) => [extractor.id, extractorKey(extractor, ports.run)]));
    this.#needsMarkers = new Set(extractors.flatMap(({ id, metadata }) => (metadata.needs?.markers ? id : [])));
    this.#markersIn = markerFinder(markersOf([...providers, ...extractors]), listing, ports.files, request.previous);
    const identities = providers.map((provider) => [provider.id, provider.plugin.hash, ports.run.configFor(provider)]);
    this.#providersKey = cacheKey(identities, ports.settings.scan.frontmatter);
    const redone = participants(ports.plugins).filter(request.isRedone);
    this.#redone = new Set(redone.map(({ id }) => id));
    this.#isReclassifying = providers.some(request.isRedone);
  }

  /** The record of every readable file, in order of path. Their `checks` are filled in when `checked` resolves. */
  async run(): Promise<{ records: Map<string, FileRecord>; checked: Promise<unknown> }> {
    // The sandbox takes the batches strictly in order, while the host parses a few ahead.
    const waiting: Promise<unknown>[] = [];
    let extracted = Promise.resolve();
    for await (const batch of this.#batches()) {
      const markdown = await this.#parseMarkdown(batch);
      const others = batch.filter(({ file }) => !isMarkdown(file.path));
      const classified = extracted.then(() => this.#classify(markdown, others));
      extracted = classified.then((subjects) => this.#extract(subjects));
      // Checks run in processes of their own, so neither the next batch nor the graph waits for them.
      const done = Promise.all([extracted, classified.then((subjects) => this.#checks?.check(subjects))]);
      if (waiting.push(awaitedLater(done.then(() => {}))) > BATCHES_AHEAD) await waiting.shift();
      this.#ports.events.progress(this.#listing.files.length, this.#records.size);
    }
    await extracted;
    return { records: this.#records, checked: awaitedLater(Promise.all(waiting)) };
  }

  async *#batches(): AsyncGenerator<Loaded[]> {
    let batch: Loaded[] = [];
    let chars = 0;
    for (const file of this.#listing.files) {
      const loaded = this.#load(file);
      await this.#ports.breathe();
      if (!loaded) continue;
      batch.push(loaded);
      chars += loaded.text.length;
      if (batch.length < BATCH_FILES && chars < BATCH_CHARS) continue;
      yield batch;
      [batch, chars] = [[], 0];
    }
    if (batch.length > 0) yield batch;
  }

  /** Reads a file that needs work. One that does not keeps its earlier record. */
  #load(file: ListedFile): Loaded | undefined {
    const { path } = file;
    const { files, settings, report } = this.#ports;
    const { previous, only } = this.#request;
    const earlier = only?.has(path) ? undefined : previous.get(path);
    const isTrusted = only !== undefined && !only.has(path) && previous.size > 0;
    if (isTrusted && !earlier) return undefined;
    const classifiedWith = this.#classificationKey(file);
    const current = earlier && this.#isCurrent(earlier, classifiedWith) ? earlier : undefined;
    const keep = (record: FileRecord) => void this.#records.set(path, record);
    if (current && isTrusted) {
      this.#ports.run.time.allowForFile(current.facts?.node.bytes.total ?? 0);
      return keep(current);
    }
    try {
      const { size, signature } = files.stamp(path);
      const limit = settings.scan.maxFileSizeBytes;
      if (size > limit) throw new Error(`its ${size} bytes are more than \`scan.maxFileSizeBytes\` (${limit})`);
      this.#ports.run.time.allowForFile(size);
      if (current && signature !== undefined && current.signature === signature) return keep(current);
      let notice: string | undefined;
      const text = files.readListed(path, (how) => {
        notice = `${path}: ${how}. Save it as UTF-8.`;
        report('warn', notice);
      });
      const contentHash = sha256(text);
      if (current?.contentHash === contentHash)
        return keep(
          current.signature === signature && current.notice === notice ? current : { ...current, signature, notice },
        );
      const same = earlier?.contentHash === contentHash ? earlier : undefined;
      if (this.#checks && !(same?.facts && this.#checks.isCurrent(same.facts.node, this.#kept(same.checks)))) {
        this.#checks.warmUp();
        if (this.#checks.usesLanes) this.#bytesToCheck += size;
        this.#ports.run.allowForText(this.#bytesToCheck);
      }
      const record = { path, signature, contentHash, notice, classifiedWith, extractions: {} };
      keep(record);
      return { file, text, record, earlier: same };
    } catch (error) {
      report('warn', `${path}: skipped: ${causeOf(error)}`);
      return undefined;
    }
  }

  #classificationKey({ path, root, aliases, moved }: ListedFile): string {
    const markers = this.#markersIn(parentOf(path));
    const key = this.#keysByMarkers.get(markers) ?? cacheKey(this.#providersKey, markers);
    this.#keysByMarkers.set(markers, key);
    if (root === '' && aliases.length === 0) return key;
    return cacheKey(
      key,
      root,
      moved ?? null,
      aliases.map((alias) => [alias, this.#markersIn(parentOf(alias))]),
    );
  }

  #isCurrent({ classifiedWith, facts, extractions, checks }: FileRecord, wantedKey: string): boolean {
    if (classifiedWith !== wantedKey || this.#isReclassifying) return false;
    if (!facts) return true;
    if (this.#ports.settings.scan.tokenize && !facts.node.tokens) return false;
    const known = this.#kept(extractions);
    const isExtracted = (extractor: Extractor) =>
      !appliesTo(extractor, facts.node) || this.#holds(extractor.id, known[extractor.id]);
    return this.#extractors.every(isExtracted) && (this.#checks?.isCurrent(facts.node, this.#kept(checks)) ?? true);
  }

  #holds(id: string, extraction: Extraction | undefined): boolean {
    return (
      extraction !== undefined &&
      extraction.key === this.#extractorKeys.get(id) &&
      areStillAbsent(extraction, this.#places)
    );
  }

  #kept<Result>(byExtension: Record<string, Result> = {}): Record<string, Result> {
    if (this.#redone.size === 0) return byExtension;
    return Object.fromEntries(Object.entries(byExtension).filter(([id]) => !this.#redone.has(id)));
  }

  async #parseMarkdown(batch: Loaded[]): Promise<Parsed[]> {
    const parsed: Parsed[] = [];
    for (const loaded of batch) {
      if (isMarkdown(loaded.file.path)) parsed.push(this.#weighed(loaded, parseDocument(loaded.text)));
      await this.#ports.breathe();
    }
    return parsed;
  }

  #weighed(loaded: Loaded, document: Document): Parsed {
    const { settings, countTokens } = this.#ports;
    const tokens = settings.scan.tokenize
      ? ((isMarkdown(loaded.file.path) ? loaded.earlier?.facts?.node.tokens : undefined) ??
        sizeOf(countTokens(document.rawFrontmatter), countTokens(document.body)))
      : undefined;
    return { ...loaded, document, tokens };
  }

  async #classify(markdown: Parsed[], others: Loaded[]): Promise<(Subject & FileSubject)[]> {
    const { run } = this.#ports;
    const parsedOthers: Parsed[] = [];
    for (const [loaded, document] of await parseWithProviders(others, this.#providers, this.#markersIn, run)) {
      if (document === 'failed') loaded.record.classifiedWith = '';
      else parsedOthers.push(this.#weighed(loaded, document));
    }
    const batch = [...markdown, ...parsedOthers];
    const classifications = await classify(batch, this.#providers, this.#markersIn, run);
    return batch.flatMap((parsed, index) => this.#settle(parsed, classifications[index] as Classification) ?? []);
  }

  async #extract(subjects: Subject[]): Promise<void> {
    const known = new Set(subjects.flatMap(({ extractions }) => Object.values(extractions)));
    await extract(subjects, this.#extractors, this.#ports.run);
    // The testkit shows an author every link of theirs.
    for (const { id } of this.#extractors.filter(({ plugin }) => plugin.source === 'built-in'))
      for (const { extractions } of subjects)
        if (extractions[id] && !known.has(extractions[id])) setGuessesAside(extractions[id], this.#places);
  }

  /** Fills in the record from what the providers said. Returns what extractors and rules need, if the file is a node. */
  #settle({ file, document, tokens, record, earlier, text }: Parsed, { answers, isComplete }: Classification) {
    const { winner, contested } = decide(answers);
    if (!isComplete) record.classifiedWith = '';
    record.claimedBy = contested;
    if (!winner) return undefined;
    record.facts = nodeFacts(file.path, document, winner, answers, this.#ports.settings);
    const { node, searchRoot, roots } = record.facts;
    if (tokens) node.tokens = tokens;
    const same = earlier?.facts && placeOf(earlier.facts) === placeOf(record.facts) ? earlier : undefined;
    const isInSamePlace = earlier?.classifiedWith === record.classifiedWith;
    const stillValid = Object.entries(this.#kept(same?.extractions)).filter(
      ([id, extraction]) => this.#holds(id, extraction) && (isInSamePlace || !this.#needsMarkers.has(id)),
    );
    record.extractions = Object.fromEntries(stillValid);
    const checks = { ...this.#kept(same?.checks) };
    if (this.#checks) record.checks = checks;
    const handed = isConfidential(node) ? documentFrom({ frontmatter: {}, body: '' }, '') : document;
    const inSearchRoot = searchRoot !== undefined;
    return {
      node,
      document: handed,
      text: shownText(node, text),
      rawText: text,
      inSearchRoot,
      markers: this.#markersIn(parentOf(file.path)),
      roots,
      extractions: record.extractions,
      checks,
    };
  }
}

/** All that extractors and rules are told of a file beside its text. Whether they get token counts is in their own keys. */
function placeOf({ node, roots, searchRoot }: NodeFacts): string {
  return JSON.stringify([{ ...node, tokens: undefined }, roots, searchRoot]);
}
