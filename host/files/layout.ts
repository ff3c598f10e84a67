import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { causeOf, SmError } from '../errors.ts';
import type { Reporter } from '../reporter.ts';
import { isInside, isSymlink, relativePath } from './confine.ts';

export const STATE_FOLDER = '.skill-map';
export const DATABASE_NAME = 'skill-map.db';
export const SQLITE_SIDE_FILES = ['-wal', '-shm', '-journal'];

export interface LayoutOptions {
  /** The project's folder. The default is the working folder. */
  cwd?: string | undefined;
  /** The folder that holds the user's `.skill-map/`. The default is their home. */
  home?: string | undefined;
  /** Work on the user's own skills instead of a project. */
  global?: boolean | undefined;
  /** Another place for the database. */
  db?: string | undefined;
  report?: Reporter | undefined;
}

/** Where things are. A project may be a stranger's clone, so every path into its state is checked here. */
export class Layout {
  readonly cwd: string;
  readonly home: string;
  readonly root: string;
  readonly scope: 'project' | 'global';
  readonly explicitDatabase: string | undefined;
  readonly #report: Reporter | undefined;

  constructor(options: LayoutOptions) {
    const real = (path: string) => (existsSync(path) ? realpathSync.native(path) : resolve(path));
    this.cwd = real(options.cwd ?? process.cwd());
    this.home = real(options.home ?? homedir());
    this.scope = options.global ? 'global' : 'project';
    this.root = options.global ? this.home : this.cwd;
    this.explicitDatabase = options.db === undefined ? undefined : resolve(this.cwd, options.db);
    this.#report = options.report;
  }

  /** True when the scope's state is the user's own rather than a repository's. */
  get isHome(): boolean {
    return this.root === this.home;
  }

  /** What to tell someone who is in a subfolder of a project, and probably meant that. */
  enclosingProjectHint(): string | undefined {
    if (this.scope === 'global' || existsSync(join(this.root, STATE_FOLDER))) return undefined;
    for (
      let folder = dirname(this.root);
      folder !== this.home && folder !== dirname(folder);
      folder = dirname(folder)
    ) {
      if (existsSync(join(folder, STATE_FOLDER)))
        return `This folder is inside the project in ${relativePath(this.root, folder)}/; run sm there to use that one.`;
    }
    return undefined;
  }

  userPath(...segments: string[]): string {
    return join(this.home, STATE_FOLDER, ...segments);
  }

  /** A link here could send a read or a write anywhere, so in a project none is followed. */
  statePath(...segments: string[]): string {
    let path = this.root;
    for (const segment of [STATE_FOLDER, ...segments]) {
      path = join(path, segment);
      if (!this.isHome && isSymlink(path)) {
        const message = `${this.display(path)} is a symbolic link, and sm follows none in a project's ${STATE_FOLDER}/`;
        throw new SmError('state-symlink', message, { fix: 'Remove the link.' });
      }
    }
    return path;
  }

  sqlitePath(...segments: string[]): string {
    for (const suffix of SQLITE_SIDE_FILES) this.statePath(...segments.with(-1, segments.at(-1) + suffix));
    return this.statePath(...segments);
  }

  databasePath(): string {
    return this.explicitDatabase ?? this.sqlitePath(DATABASE_NAME);
  }

  /** Also keeps what belongs to this machine out of git. */
  createStateFolder({ shareDatabase = false } = {}): void {
    const local = [
      `${DATABASE_NAME}${shareDatabase ? '-*' : '*'}`,
      'plugin-data/',
      'backups/',
      'staging/',
      'settings.local.json',
    ];
    const gitignore = this.statePath('.gitignore');
    const hint = this.enclosingProjectHint();
    try {
      mkdirSync(this.statePath(), { recursive: true });
      if (hint) this.#report?.('warn', `A new ${STATE_FOLDER}/ was made here. ${hint}`);
      if (!existsSync(gitignore)) writeFileSync(gitignore, `${local.join('\n')}\n`);
    } catch (error) {
      throw new SmError('unwritable-file', `${STATE_FOLDER}/ cannot be created: ${causeOf(error)}`);
    }
  }

  /** A path as the user would type it. */
  display(path: string): string {
    if (isInside(path, this.cwd)) return relativePath(this.cwd, path) || '.';
    return isInside(path, this.home) ? `~/${relativePath(this.home, path)}` : path;
  }
}
