// Compiled plugins on disk: in the user's folder for third parties, and in the package for built-ins.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, once } from '../../../sdk/internal/values.ts';
import { writeFileAtomically } from '../../files/json-file.ts';
import { buildInfo } from '../../package-info.ts';
import type { ExtensionFacts, Migration } from '../../runtime/plugin.ts';
import { cacheKey } from '../../text/hash.ts';

export interface CompiledPlugin {
  extensions: { facts: ExtensionFacts; code(): string; sourceMap(): string }[];
  migrations: Migration[];
}

const INDEX_FILE = 'compiled.json';
const ENTRIES_KEPT = 1000;

export function readCompiled(folder: string): CompiledPlugin {
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const index: { extensions: ExtensionFacts[]; migrations: Migration[] } = JSON.parse(read(INDEX_FILE));
  const extensions = index.extensions.map((facts, position) => ({
    facts,
    code: once(() => read(`${position}.js`)),
    sourceMap: () => read(`${position}.js.map`),
  }));
  return { extensions, migrations: index.migrations };
}

export function writeCompiled(folder: string, { extensions, migrations }: CompiledPlugin): void {
  mkdirSync(folder, { recursive: true });
  for (const [position, { code, sourceMap }] of extensions.entries()) {
    writeFileSync(join(folder, `${position}.js`), code());
    writeFileSync(join(folder, `${position}.js.map`), sourceMap());
  }
  writeFileSync(
    join(folder, INDEX_FILE),
    JSON.stringify({ extensions: extensions.map(({ facts }) => facts), migrations }),
  );
}

/** Everything here can be made again, so a cache that cannot be read or written is only slower. */
export class CompileCache {
  readonly #folder: string;
  readonly #prune = once(() => this.#removeOldest());

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The files under `node_modules` that a plugin with these own files was last seen to import. */
  dependencies(ownHash: string): string[] | undefined {
    return attempt(() => JSON.parse(readFileSync(this.#path('dependencies', ownHash), 'utf8')));
  }

  saveDependencies(ownHash: string, files: string[]): void {
    attempt(() => writeFileAtomically(this.#path('dependencies', ownHash), JSON.stringify(files)));
  }

  compiled(hash: string): CompiledPlugin | undefined {
    return attempt(() => readCompiled(this.#path('compiled', hash)));
  }

  saveCompiled(hash: string, compiled: CompiledPlugin): void {
    const staging = join(this.#folder, randomUUID());
    attempt(() => {
      writeCompiled(staging, compiled);
      renameSync(staging, this.#path('compiled', hash));
      this.#prune();
    });
    attempt(() => rmSync(staging, { recursive: true, force: true }));
  }

  #path(what: string, hash: string): string {
    return join(this.#folder, cacheKey(buildInfo().buildId, what, hash));
  }

  #removeOldest(): void {
    const paths = readdirSync(this.#folder).map((name) => join(this.#folder, name));
    if (paths.length <= ENTRIES_KEPT) return;
    const newestFirst = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
    for (const { path } of newestFirst.slice(ENTRIES_KEPT / 2)) rmSync(path, { recursive: true, force: true });
  }
}
