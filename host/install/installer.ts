// fetch → verify → check the manifest → show and ask → trial-load → put in place. Nothing outside the staging folder
// changes before the last step.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { once } from '../../sdk/internal/values.ts';
import type { PluginManifest } from '../../spec/index.ts';
import { Compiler } from '../plugins/compile/compiler.ts';
import { discover, PLUGINS_FOLDER } from '../plugins/discover.ts';
import { LOCK_FILE, type LockEntry, readLock } from '../plugins/lock-file.ts';
import { readManifest } from '../plugins/manifest.ts';
import { combinedHash } from '../plugins/plugin-files.ts';
import type { Project } from '../project/project.ts';
import { needsGrant } from '../runtime/capabilities/permissions.ts';
import { readGrants } from '../runtime/grants.ts';
import { type Candidate, prepareTrial } from './candidate.ts';
import { explainFailure, installFailure } from './failures.ts';
import { gather, named, type Order } from './gather.ts';
import { npmSettings } from './npm-settings.ts';
import { isIntact, putInPlace } from './place.ts';
import { parseSpec } from './sources/fetch.ts';
import type { RegistryMemory, Signature } from './sources/source.ts';
import { withStaging } from './staging.ts';

export interface Installed {
  id: string;
  version: string;
  source: string;
  outcome: 'installed' | 'updated' | 'restored' | 'unchanged';
  signature: Signature | null;
  /** It asks for permissions, and none were given just now. */
  needsGrant: boolean;
}

/** Throws if the user declines. `current` is the version that would be replaced. */
export type Consent = (
  candidate: Candidate,
  current: PluginManifest | null,
  locked: LockEntry | undefined,
) => Promise<void>;

export class Installer {
  readonly #project: Project;
  readonly #settings = once(() => npmSettings(this.#project));
  readonly #registry: RegistryMemory = { packuments: new Map<string, never>(), keys: new Map() };

  constructor(project: Project) {
    this.#project = project;
  }

  /** Every plugin is tried before any is put in place, so that one which fails leaves none of them behind. */
  install(specs: string[], consent: Consent, as?: string): Promise<Installed[]> {
    const order = { wanted: specs.map((spec) => ({ spec })), from: this.#project.layout.cwd, as };
    return this.#withCandidates(order, async (candidates) => {
      const ids = candidates.map(({ manifest }) => manifest.id);
      const twice = ids.find((id, index) => ids.indexOf(id) < index);
      if (twice) throw installFailure('id-taken', `two of the packages have the id \`${twice}\``);
      const steps: (() => Installed)[] = [];
      for (const candidate of candidates) steps.push(await this.#prepare(candidate, consent));
      return steps.map((place) => place());
    });
  }

  /** Looks at the plugin's source again, within the range that it was installed with. */
  update(id: string, { source, rules }: LockEntry, consent: Consent): Promise<Installed> {
    const wanted = (rules?.packages ?? [{ source }]).map((one) => ({ spec: one.source }));
    return this.#withCandidates({ wanted, from: this.#project.layout.root, as: rules && id }, async ([candidate]) => {
      if (candidate?.manifest.id === id) return (await this.#prepare(candidate, consent))();
      const message = `it now holds the plugin \`${candidate?.manifest.id}\`, not \`${id}\``;
      throw explainFailure(installFailure('not-a-plugin', message), source);
    });
  }

  /** Brings back exactly the locked files. It runs none of them, and grants nothing. */
  async restore(id: string, entry: LockEntry): Promise<Installed> {
    const summary = { id, version: entry.version, source: entry.source };
    if (isIntact(this.#folderOf(id), entry))
      return { ...summary, outcome: 'unchanged', signature: null, needsGrant: false };
    const wanted = (entry.rules?.packages ?? [entry]).map(({ resolved: spec, integrity }) => ({ spec, integrity }));
    const order = { wanted, from: this.#project.layout.root, as: id, locked: entry };
    return this.#withCandidates(order, ([candidate]) =>
      named(entry.resolved, async () => {
        const expected = candidate && this.#expectedOf(id, candidate.entry, entry);
        if (
          candidate?.manifest.id !== id ||
          !expected ||
          combinedHash(expected.files) !== expected.contentHash ||
          !isIntact(candidate.dir, expected)
        ) {
          throw installFailure(
            'integrity-mismatch',
            'its files are not those in the lock file',
            `If the change is expected, run \`sm plugins update ${id}\`.`,
          );
        }
        const { dir, manifest, signature } = candidate;
        putInPlace(this.#project, id, dir, expected);
        const isCovered = !needsGrant(manifest.security) || (await this.#isGranted(manifest));
        return { ...summary, outcome: 'restored', signature, needsGrant: !isCovered };
      }),
    );
  }

  /** Rule packages are bundled with sm's own adapter, so another release of sm makes other bytes of the same tarballs. */
  #expectedOf(id: string, { contentHash, files, rules }: LockEntry, locked: LockEntry): LockEntry {
    if (!rules || !locked.rules || contentHash === locked.contentHash || rules.builtBy === locked.rules.builtBy)
      return locked;
    // A folder or a git checkout has no integrity, so only the bundle's own hash could vouch for it.
    if (locked.rules.packages.some(({ integrity }) => integrity === null)) return locked;
    this.#project.report(
      'warn',
      `${id} was locked by another release of sm. It is built again from the same packages, and ${LOCK_FILE} is updated.`,
    );
    return { ...locked, contentHash, files, rules: { ...locked.rules, builtBy: rules.builtBy } };
  }

  async #isGranted(manifest: PluginManifest): Promise<boolean> {
    const dir = this.#folderOf(manifest.id);
    const hashes = readGrants(this.#project.layout).get(dir)?.hashes;
    return hashes !== undefined && new Compiler(dir, manifest, undefined).isAmong(hashes);
  }

  #folderOf(id: string): string {
    return join(this.#project.layout.statePath(PLUGINS_FOLDER), id);
  }

  async #withCandidates<T>(order: Order, use: (candidates: Candidate[]) => Promise<T>): Promise<T> {
    const { layout, report } = this.#project;
    const request = { settings: await this.#settings(), registry: this.#registry, report };
    return withStaging(layout, async (staging) => use(await gather(order, this.#project, { ...request, staging })));
  }

  #prepare(candidate: Candidate, consent: Consent): Promise<() => Installed> {
    return named(candidate.source, () => this.#tryCandidate(candidate, consent));
  }

  /** Returns the last step, which puts it in place. */
  async #tryCandidate(candidate: Candidate, consent: Consent): Promise<() => Installed> {
    const { manifest, entry, signature } = candidate;
    const { id, version, security } = manifest;
    const locked = readLock(this.#project.layout).get(id);
    this.#checkIdIsFree(candidate, locked);
    const summary = { id, version, source: entry.source, signature, needsGrant: false };
    if (
      locked?.source === entry.source &&
      isIntact(candidate.dir, locked) &&
      isDeepStrictEqual(locked.rules?.dependencies, entry.rules?.dependencies) &&
      isIntact(this.#folderOf(id), locked)
    ) {
      return () => ({ ...summary, outcome: 'unchanged' });
    }
    const { hash, trialLoad } = await prepareTrial(candidate, this.#project);
    await consent(candidate, locked ? readManifest(this.#folderOf(id)).manifest : null, locked);
    await trialLoad();
    return () => {
      putInPlace(
        this.#project,
        id,
        candidate.dir,
        entry,
        security && needsGrant(security) ? { hash, security } : undefined,
      );
      return { ...summary, outcome: locked ? 'updated' : 'installed' };
    };
  }

  /** Another package must not inherit a plugin's place and data by taking its id. */
  #checkIdIsFree({ manifest: { id }, npmName, source, entry }: Candidate, locked: LockEntry | undefined): void {
    const { layout } = this.#project;
    const taken = (holder: string, fix: string) =>
      installFailure('id-taken', `the id \`${id}\` is already taken by ${holder}`, fix);
    const removeFirst = `Run \`sm plugins remove ${id}\` first; its data is kept.`;
    const isSamePackage =
      locked &&
      (entry.rules || locked.rules
        ? entry.rules?.family === locked.rules?.family
        : npmName
          ? parseSpec(locked.source, layout.root).name === npmName
          : locked.source.split('#')[0] === source.split('#')[0]);
    if (locked && !isSamePackage) throw taken(`the plugin from ${locked.source}`, removeFirst);
    const holder = discover(layout, {}, () => {}).find(
      (found) => found.folderName === id && !(locked && found.lockScope === layout.scope),
    );
    if (holder?.source === 'built-in')
      throw taken(
        'a built-in plugin',
        entry.rules ? 'Choose another with --as.' : 'Its author must choose another id.',
      );
    if (holder)
      throw taken(
        layout.display(holder.dir),
        holder.lockScope === layout.scope ? removeFirst : 'Remove that one first, with `sm plugins remove -g`.',
      );
  }
}
