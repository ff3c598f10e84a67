// One folder of the editor: its project, its open files, and the last scan of both.
import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Connection, Diagnostic } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { attempt } from '../../sdk/internal/values.ts';
import type { Issue } from '../../spec/index.ts';
import { causeOf } from '../errors.ts';
import { readTextFile, realPathInside } from '../files/confine.ts';
import { Linter } from '../project/linter.ts';
import type { Project, ProjectOptions } from '../project/project.ts';
import { newIssues } from '../project/query/baseline.ts';
import type { ScanOptions, ScanOutcome } from '../project/scanner.ts';
import { type Follower, followProject } from '../project/watch/watcher.ts';
import type { Reporter } from '../reporter.ts';
import { isBroken, type Plugin } from '../runtime/plugin.ts';
import { describeFailure } from '../runtime/run.ts';
import { Addresses } from './addresses.ts';
import { diagnosticsOf } from './diagnostics.ts';
import { Notices, unawaited } from './notices.ts';
import { type OpenFile, pathIn, type Snapshot, viewOf } from './snapshot.ts';
import { Source } from './source.ts';

export type OpenProject = (options: ProjectOptions) => Project;

export class Workspace {
  readonly addresses: Addresses;
  readonly #connection: Connection;
  readonly #project: Project;
  readonly #linter: Linter;
  readonly #follower: Follower;
  readonly #notices: Notices;
  /** By URI, the one that changed last at the end. */
  readonly #files = new Map<string, OpenFile>();
  /** By URI, what the editor was last sent. */
  readonly #published = new Map<string, string>();
  #snapshot: Snapshot | undefined;
  #renames = new Map<string, string>();
  #isScanning = false;
  #isClosed = false;

  constructor(folder: string, connection: Connection, open: OpenProject) {
    this.#connection = connection;
    this.#notices = new Notices(connection, basename(folder));
    this.#project = open({ cwd: folder, dryRun: true, report: this.#report });
    this.addresses = new Addresses(this.#project.layout.root, folder);
    this.#linter = new Linter(this.#project);
    this.#follower = followProject(this.#project, {
      scanner: this.#linter.scanner,
      scan: (options) => this.#scan(options),
      onScan: (outcome) => this.#announce(outcome),
      onError: (error) => this.#fail(error),
    });
  }

  update(document: TextDocument): void {
    const { uri, version } = document;
    const before = this.#files.get(uri);
    const paths = before?.paths ?? this.addresses.pathsOf(uri);
    this.#files.delete(uri);
    this.#files.set(uri, { uri, version, paths, source: new Source(document.getText()) });
    this.#follower.rescan({ walk: !before && !this.#isOnDisk(paths) });
  }

  forget(uri: string): void {
    const paths = this.#files.get(uri)?.paths ?? [];
    this.#files.delete(uri);
    this.#clear(uri);
    this.#follower.rescan({ walk: !this.#isOnDisk(paths) });
  }

  fileAt(uri: string): OpenFile | undefined {
    return this.#files.get(uri);
  }

  /** A scan of all that has changed so far. Undefined while none can run. */
  async scanned(): Promise<Snapshot | undefined> {
    await this.#follower.settled();
    return this.#snapshot;
  }

  /** Where the editor finds a file of the project. Undefined for a folder, and for what is missing or outside. */
  uriOf(path: string): string | undefined {
    const open = this.#openAt(path);
    if (open) return open.uri;
    const isFile = () => statSync(realPathInside(this.addresses.root, path)).isFile();
    return this.#snapshot?.records.has(path) || attempt(isFile) ? this.addresses.uriOf(path) : undefined;
  }

  /** The text of a file that the scan has read. */
  sourceOf(path: string): Source | undefined {
    const read = () => new Source(readTextFile(join(this.addresses.root, path)));
    return this.#openAt(path)?.source ?? (this.#snapshot?.records.has(path) ? attempt(read) : undefined);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const uri of this.#published.keys()) this.#clear(uri);
    const closing = this.#follower.close();
    // Ending the sandbox cuts a scan short, which may yet open the database again.
    this.#project.pool.close();
    await closing;
    this.#project.close();
  }

  async #scan(options: ScanOptions): Promise<ScanOutcome> {
    const plugins = await this.#project.plugins();
    // Asking git takes two processes, and a file cannot move without a new walk.
    if (!options.listing) this.#renames = await this.#linter.renames();
    const texts = new Map(
      this.#files.values().flatMap(({ paths, source }) => paths.map((path) => [path, source.text] as const)),
    );
    let { listing } = options;
    const onListed: ScanOptions['onListed'] = (fresh) => {
      listing = fresh;
      options.onListed?.(fresh);
    };
    this.#isScanning = true;
    const outcome = await this.#linter.lint({ ...options, onListed, texts, renames: this.#renames }).finally(() => {
      this.#isScanning = false;
    });
    const { result } = outcome;
    const { records } = this.#linter.scanner.memory;
    this.#snapshot = listing && { texts, result, issues: this.#unaccepted(result.issues), records, listing, plugins };
    return outcome;
  }

  #unaccepted(issues: Issue[]): Issue[] {
    try {
      return newIssues(this.#project.layout, issues);
    } catch (error) {
      this.#report('warn', `the baseline is not used: ${causeOf(error)}`);
      return issues;
    }
  }

  #announce({ failures }: ScanOutcome): void {
    const snapshot = this.#snapshot;
    if (this.#isClosed || !snapshot) return;
    for (const file of this.#files.values()) {
      const view = viewOf(snapshot, file);
      if (view) this.#publish(file, diagnosticsOf(view));
      else if (pathIn(snapshot, file) === undefined) this.#clear(file.uri);
    }
    this.#notices.setFailure(undefined);
    const advice = ({ id }: Pick<Plugin, 'id'>) => `Issues may be missing. See \`sm plugins doctor ${id}\`.`;
    // A limit may keep out thousands, so the log has the others.
    const [broken, ...others] = snapshot.plugins.filter(isBroken);
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    if (broken)
      this.#notices.warn(`plugin ${broken.id}${more} did not load: ${broken.statusReason} — ${advice(broken)}`);
    for (const failure of failures) {
      const hash = snapshot.plugins.find(({ id }) => id === failure.plugin)?.hash;
      this.#notices.warn(
        `${describeFailure(failure)} — ${advice({ id: failure.plugin })}`,
        `${failure.plugin} ${hash}`,
      );
    }
  }

  /** What was found before can no longer be kept true, so it goes. */
  #fail(error: Error): void {
    this.#snapshot = undefined;
    if (this.#isClosed) return;
    for (const uri of this.#published.keys()) this.#clear(uri);
    this.#notices.setFailure(error);
  }

  /** What is said outside a scan is about the settings. Inside one it is about single files, or a plugin's own log. */
  readonly #report: Reporter = (level, message) => {
    if (this.#isClosed) return;
    if (!this.#isScanning && (level === 'warn' || level === 'error')) this.#notices.warn(message);
    else this.#notices.log(level, message);
  };

  #publish({ uri, version }: OpenFile, diagnostics: Diagnostic[]): void {
    const params = { uri, version, diagnostics };
    const sent = JSON.stringify(params);
    if (this.#published.get(uri) === sent) return;
    this.#published.set(uri, sent);
    unawaited(this.#connection.sendDiagnostics(params));
  }

  #clear(uri: string): void {
    if (this.#published.delete(uri)) unawaited(this.#connection.sendDiagnostics({ uri, diagnostics: [] }));
  }

  #openAt(path: string): OpenFile | undefined {
    return [...this.#files.values()].findLast(({ paths }) => paths.includes(path));
  }

  #isOnDisk(paths: string[]): boolean {
    return paths.every((path) => existsSync(join(this.addresses.root, path)));
  }
}
