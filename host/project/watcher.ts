import { existsSync, type FSWatcher, readdirSync, realpathSync, statSync, watch } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { relativePath } from '../files/confine.ts';
import { IGNORE_FILES } from '../files/ignore-rules.ts';
import { STATE_FOLDER } from '../files/layout.ts';
import type { Listing } from '../files/listing.ts';
import { NEVER_WALKED } from '../files/walk.ts';
import type { HostEvent } from '../runtime/events.ts';
import { enabledExtensions, type Plugin } from '../runtime/plugin.ts';
import { isMarkdown, isOffered } from '../scan/classify.ts';
import { markersOf } from '../scan/needs.ts';
import { loadSwitches } from '../store/plugin-switches.ts';
import { contentStamp } from '../store/sqlite-files.ts';
import { globMatcher } from '../text/glob.ts';
import { fileNameOf } from '../text/paths.ts';
import type { Project } from './project.ts';
import { Scanner, type ScanOptions, type ScanOutcome } from './scanner.ts';

export interface WatchOptions {
  roots?: string[];
  /** The next scan waits for a promise that this returns. */
  onScan(outcome: ScanOutcome): unknown;
  /** A scan after the first one failed, say on a half-written settings file. Watching goes on. */
  onError(error: Error): void;
  onEvent?: (event: HostEvent) => void;
  scanner?: Scanner;
  /** Runs each scan on `scanner`, for a caller that has options to add. */
  scan?(options: ScanOptions): Promise<ScanOutcome>;
}

export interface Watcher {
  /** Waits for a scan that is under way. */
  close(): Promise<void>;
}

export interface Follower extends Watcher {
  /** Scans as soon as it can, for a change that is not on the disk. The last walk is reused unless `walk` is set. */
  rescan(options?: { walk: boolean }): void;
  /** Resolves when every change so far has been scanned. */
  settled(): Promise<void>;
}

type Change = 'content' | 'configuration' | undefined;

/** What in a `.skill-map/` changes the settings or the plugins. The rest is what scans write. */
const CONFIGURATION = /^(settings(\.local)?\.json|grants\.json|plugins\.lock\.json|baseline\.json|plugins)$/;
/** A file that is written without pause must not put the scan off for ever. */
const LONGEST_DELAY_MS = 2_000;
const SWITCHES_EVERY_MS = 1_000;

/** Scans now, and again after each burst of changes. */
export async function watchProject(project: Project, options: WatchOptions): Promise<Watcher> {
  const watcher = new ProjectWatcher(project, options);
  try {
    await watcher.start();
  } catch (error) {
    await watcher.close();
    throw error;
  }
  return watcher;
}

/** Watches a project that was opened for a dry run. Even the first scan may fail, and watching goes on. */
export function followProject(project: Project, options: WatchOptions): Follower {
  const watcher = new ProjectWatcher(project, options);
  watcher.followCopiedDatabase();
  watcher.rescan();
  return watcher;
}

/** It watches exactly the folders that the scan walked, so the two cannot disagree about what is ignored. */
class ProjectWatcher implements Follower {
  readonly #project: Project;
  readonly #options: WatchOptions;
  readonly #scanner: Scanner;
  readonly #watching = new Map<string, FSWatcher>();
  #isRead: (name: string) => boolean = () => true;
  /** What was written to since the last scan began, and started none. That scan may turn out to have read it. */
  readonly #passedOver = new Set<string>();
  /** The last walk, which holds for as long as nothing happens but writes to Markdown files. */
  #listing: Listing | undefined;
  #queue = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #switchTimer: NodeJS.Timeout | undefined;
  #waitingSince: number | undefined;
  #debounceMs = 0;
  /** The `storage.identity()` that was last seen. */
  #database: string | undefined;
  #needsReload = false;
  #needsWalk = false;
  #isCopyOutdated = false;
  #isQueued = false;
  #isClosed = false;
  #hasWarned = false;

  constructor(project: Project, options: WatchOptions) {
    this.#project = project;
    this.#options = options;
    this.#scanner = options.scanner ?? new Scanner(project);
  }

  start(): Promise<void> {
    this.#project.warmUp();
    this.#followDatabase();
    const first = this.#scan();
    this.#queue = first.catch(() => {});
    return first;
  }

  rescan({ walk } = { walk: false }): void {
    this.#needsWalk ||= walk;
    clearTimeout(this.#timer);
    this.#enqueue();
  }

  settled(): Promise<void> {
    if (this.#waitingSince !== undefined) this.rescan();
    return this.#queue;
  }

  /** A dry run reads a copy, which would never show a plugin as switched off. */
  followCopiedDatabase(): void {
    const read = () => attempt(() => contentStamp(this.#project.layout.databasePath()));
    let known = read();
    this.#switchTimer = setInterval(() => {
      const before = known;
      known = read();
      if (known === before) return;
      this.#isCopyOutdated = true;
      this.#changed(true);
    }, SWITCHES_EVERY_MS);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    clearInterval(this.#switchTimer);
    await this.#queue;
    for (const watcher of this.#watching.values()) watcher.close();
  }

  async #scan(): Promise<void> {
    if (this.#isCopyOutdated) this.#project.storage.dropCopy();
    this.#isCopyOutdated = false;
    this.#noteDatabase();
    if (this.#needsReload) {
      this.#needsReload = false;
      this.#listing = undefined;
      await this.#project.reload();
    }
    this.#debounceMs = this.#project.config.settings.scan.watch.debounceMs;
    const plugins = await this.#project.plugins();
    this.#isRead = namesRead(plugins);
    const pluginDirs = plugins.flatMap(({ source, dir }) => (source === 'built-in' ? [] : dir));
    const { roots, onEvent, onScan } = this.#options;
    if (this.#needsWalk) this.#listing = undefined;
    this.#needsWalk = false;
    const listing = this.#listing;
    const onListed = listing ? undefined : (fresh: Listing) => this.#follow(fresh, pluginDirs);
    this.#passedOver.clear();
    const request = { roots, changed: true, onEvent, listing, onListed };
    const outcome = await (this.#options.scan?.(request) ?? this.#scanner.scan(request));
    if (this.#passedOver.values().some((path) => this.#scanner.hasReadRaw(path))) this.#changed(false);
    await onScan(outcome);
  }

  /** After a restore or a reset, loading the plugins makes their tables again. */
  #noteDatabase(): void {
    const { storage } = this.#project;
    storage.requireWritable();
    // Made now if it is missing, so that our own scan does not seem to have replaced it.
    storage.connection();
    if (this.#isDatabaseReplaced()) this.#needsReload = true;
  }

  /** Since this was last asked. */
  #isDatabaseReplaced(): boolean {
    const before = this.#database;
    this.#database = this.#project.storage.identity();
    return before !== undefined && before !== this.#database;
  }

  /** `sm plugins disable` and `sm db restore` write to the database, as every scan does, so a watch on the file would tell nothing. */
  #followDatabase(): void {
    const { storage } = this.#project;
    const read = () => JSON.stringify(storage.exists() ? [...loadSwitches(storage.connection())] : []);
    let known = read();
    this.#switchTimer = setInterval(() => {
      const before = known;
      try {
        known = read();
        if (this.#database !== undefined && this.#isDatabaseReplaced()) this.#changed(true);
      } catch (error) {
        // The scan that follows reports it, once.
        known = causeOf(error);
      }
      if (known !== before) this.#changed(true);
    }, SWITCHES_EVERY_MS);
  }

  /** Called after the walk and before any file is read. */
  #follow(listing: Listing, pluginDirs: string[]): void {
    const { layout } = this.#project;
    const stateFolders = this.#stateFolders();
    const wanted = new Map<string, (name: string) => Change>();
    for (const folder of listing.folders) wanted.set(`${layout.root}/${folder}`, inContent);
    // Only a watch that was there before the walk has seen all that happened since. An unsaved file's folder has none.
    if (wanted.keys().every((folder) => this.#watching.has(folder) || !existsSync(folder))) this.#listing = listing;
    for (const folder of stateFolders) wanted.set(folder, inState);
    const pluginFolders = [
      ...stateFolders.map((folder) => join(folder, 'plugins')),
      ...pluginDirs.flatMap(foldersUnder),
    ];
    for (const folder of pluginFolders) wanted.set(folder, () => 'configuration');

    for (const folder of this.#watching.keys()) if (!wanted.has(folder)) this.#unwatch(folder);
    for (const [folder, classify] of wanted) if (!this.#watching.has(folder)) this.#watch(folder, classify);
  }

  #stateFolders(): string[] {
    const { layout } = this.#project;
    return [join(layout.root, STATE_FOLDER), layout.userPath()];
  }

  /** A scan that failed before its walk has set no watch on what could mend it. */
  #awaitRepair(): void {
    const root = `${this.#project.layout.root}/`;
    if (!this.#watching.has(root)) this.#watch(root, inContent);
    for (const folder of this.#stateFolders()) if (!this.#watching.has(folder)) this.#watch(folder, inState);
  }

  #watch(folder: string, classify: (name: string) => Change): void {
    try {
      const watcher = watch(folder, (type, name) => {
        // A folder that is replaced needs a new watch, although its path is the same.
        if (type === 'rename' && name)
          this.#unwatch(name === basename(folder) ? folder : `${folder.replace(/\/$/, '')}/${name}`);
        const change = classify(name ?? '');
        if (change && !(type === 'change' && isMarkdown(name ?? ''))) this.#listing = undefined;
        // Writing to a log or a build product changes no node, and no file's existence.
        if (change === 'content' && type === 'change' && name && !this.#isRead(name)) {
          const path = relativePath(this.#project.layout.root, join(folder, name));
          if (!this.#scanner.hasReadRaw(path)) return void this.#passedOver.add(path);
        }
        if (change) this.#changed(change === 'configuration');
      });
      this.#watching.set(
        folder,
        watcher.on('error', () => this.#unwatch(folder)),
      );
      // A file could have come between the walk and this watch.
      if (Date.now() - statSync(folder).mtimeMs < 1_000 && this.#scanner.hasScanned) this.#changed(false);
    } catch (error) {
      if (errorCode(error) === 'ENOENT' || this.#hasWarned) return;
      this.#hasWarned = true;
      this.#project.report(
        'warn',
        `${this.#project.layout.display(folder)} and perhaps others cannot be watched: ${causeOf(error)}`,
      );
    }
  }

  #unwatch(folder: string): void {
    this.#watching.get(folder)?.close();
    if (this.#watching.delete(folder)) this.#listing = undefined;
  }

  #changed(needsReload: boolean): void {
    this.#needsReload ||= needsReload;
    this.#waitingSince ??= Date.now();
    if (this.#isClosed) return;
    clearTimeout(this.#timer);
    const isOverdue = Date.now() - this.#waitingSince > Math.max(LONGEST_DELAY_MS, this.#debounceMs * 2);
    this.#timer = setTimeout(() => this.#enqueue(), isOverdue ? 0 : this.#debounceMs);
  }

  #enqueue(): void {
    this.#waitingSince = undefined;
    if (this.#isQueued) return;
    this.#isQueued = true;
    this.#queue = this.#queue.then(async () => {
      this.#isQueued = false;
      try {
        if (!this.#isClosed) await this.#scan();
      } catch (error) {
        this.#needsReload = true;
        this.#awaitRepair();
        this.#options.onError(error instanceof SmError ? error : new Error(causeOf(error)));
      }
    });
  }
}

function inContent(name: string): Change {
  return name === STATE_FOLDER ? 'configuration' : NEVER_WALKED.has(name) ? undefined : 'content';
}

function inState(name: string): Change {
  return CONFIGURATION.test(name) ? 'configuration' : undefined;
}

/** Whether a scan may read a file of this name. Were any other to start one, `sm watch --json > scan.json` would never rest. */
function namesRead(plugins: Plugin[]): (name: string) => boolean {
  const providers = enabledExtensions(plugins, 'provider');
  const markers = markersOf([...providers, ...enabledExtensions(plugins, 'extractor')]);
  const granted = plugins.flatMap(({ grant, manifest }) => (grant === 'granted' && manifest?.security?.files) || []);
  const configs = enabledExtensions(plugins, 'rule').flatMap(({ metadata }) => metadata.configFiles ?? []);
  const isNamed = globMatcher([...IGNORE_FILES, ...configs, ...markers, ...granted].map(fileNameOf));
  return (name) => isMarkdown(name) || providers.some((provider) => isOffered(provider, name)) || isNamed(name);
}

function foldersUnder(dir: string): string[] {
  try {
    if (realpathSync.native(dir) !== dir) return [];
    const children = readdirSync(dir, { withFileTypes: true }).filter(
      (entry) => entry.isDirectory() && !NEVER_WALKED.has(entry.name),
    );
    return [dir, ...children.flatMap(({ name }) => foldersUnder(join(dir, name)))];
  } catch {
    return [];
  }
}
