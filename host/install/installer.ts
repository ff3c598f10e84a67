// fetch → verify → check the manifest → show and ask → trial-load → put in place. Nothing outside the staging folder
// changes before the last step.
import { join } from 'node:path';
import type { PluginManifest } from '../../spec/index.ts';
import { needsGrant } from '../capabilities/permissions.ts';
import { Compiler } from '../plugins/compile/compiler.ts';
import { discover, PLUGINS_FOLDER } from '../plugins/discover.ts';
import { readGrants } from '../plugins/grants.ts';
import { type LockEntry, readLock } from '../plugins/lock-file.ts';
import { readManifest } from '../plugins/manifest.ts';
import type { Project } from '../project/project.ts';
import { type Candidate, examinePackage, prepareTrial } from './candidate.ts';
import { explainFailure, installFailure } from './failures.ts';
import { type NpmSettings, npmSettings } from './npm-settings.ts';
import { isIntact, putInPlace } from './place.ts';
import { fetchPackage, parseSpec } from './sources/fetch.ts';
import type { Signature } from './sources/source.ts';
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
export type Consent = (candidate: Candidate, current: PluginManifest | null) => Promise<void>;

export class Installer {
  readonly #project: Project;
  readonly #settings: NpmSettings;

  constructor(project: Project) {
    this.#project = project;
    this.#settings = npmSettings(project);
  }

  install(spec: string, consent: Consent): Promise<Installed> {
    return this.#withCandidate(spec, this.#project.layout.cwd, undefined, (candidate) =>
      this.#adopt(candidate, consent),
    );
  }

  /** Looks at the plugin's source again, within the range that it was installed with. */
  update(id: string, { source }: LockEntry, consent: Consent): Promise<Installed> {
    return this.#withCandidate(source, this.#project.layout.root, undefined, (candidate) => {
      if (candidate.manifest.id === id) return this.#adopt(candidate, consent);
      throw installFailure('not-a-plugin', `it now holds the plugin \`${candidate.manifest.id}\`, not \`${id}\``);
    });
  }

  /** Brings back exactly the locked files. It runs none of them, and grants nothing. */
  async restore(id: string, entry: LockEntry): Promise<Installed> {
    const summary = { id, version: entry.version, source: entry.source };
    if (isIntact(this.#folderOf(id), entry))
      return { ...summary, outcome: 'unchanged', signature: null, needsGrant: false };
    return this.#withCandidate(
      entry.resolved,
      this.#project.layout.root,
      entry.integrity,
      async ({ dir, manifest, entry: found, signature }) => {
        if (manifest.id !== id || found.contentHash !== entry.contentHash || !isIntact(dir, entry)) {
          throw installFailure(
            'integrity-mismatch',
            'its files are not those in the lock file',
            `If the change is expected, run \`sm plugins update ${id}\`.`,
          );
        }
        putInPlace(this.#project, id, dir, entry);
        const isCovered = !needsGrant(manifest.security) || (await this.#isGranted(manifest));
        return { ...summary, outcome: 'restored', signature, needsGrant: !isCovered };
      },
    );
  }

  async #isGranted(manifest: PluginManifest): Promise<boolean> {
    const dir = this.#folderOf(manifest.id);
    const hashes = readGrants(this.#project.layout).get(dir)?.hashes;
    return hashes?.includes(await new Compiler(dir, manifest, undefined).contentHash()) ?? false;
  }

  #folderOf(id: string): string {
    return join(this.#project.layout.statePath(PLUGINS_FOLDER), id);
  }

  async #withCandidate(
    spec: string,
    from: string,
    integrity: string | null | undefined,
    use: (candidate: Candidate) => Promise<Installed>,
  ): Promise<Installed> {
    const { layout } = this.#project;
    return withStaging(layout, async (staging) => {
      const fetched = await fetchPackage(parseSpec(spec, from), layout, {
        staging,
        settings: this.#settings,
        integrity,
      });
      return use(await examinePackage(fetched, this.#project));
    }).catch((error: unknown) => Promise.reject(explainFailure(error, spec)));
  }

  async #adopt(candidate: Candidate, consent: Consent): Promise<Installed> {
    const { manifest, entry, signature } = candidate;
    const { id, version, security } = manifest;
    const locked = readLock(this.#project.layout).get(id);
    this.#checkIdIsFree(candidate, locked);
    const summary = { id, version, source: entry.source, signature, needsGrant: false };
    if (
      locked?.contentHash === entry.contentHash &&
      locked.source === entry.source &&
      isIntact(this.#folderOf(id), locked)
    ) {
      return { ...summary, outcome: 'unchanged' };
    }
    const { hash, trialLoad } = await prepareTrial(candidate, this.#project);
    await consent(candidate, locked ? readManifest(this.#folderOf(id)).manifest : null);
    await trialLoad();
    putInPlace(
      this.#project,
      id,
      candidate.dir,
      entry,
      security && needsGrant(security) ? { hash, security } : undefined,
    );
    return { ...summary, outcome: locked ? 'updated' : 'installed' };
  }

  /** Another package must not inherit a plugin's place and data by taking its id. */
  #checkIdIsFree({ manifest: { id }, npmName, source }: Candidate, locked: LockEntry | undefined): void {
    const { layout } = this.#project;
    const taken = (holder: string, fix: string) =>
      installFailure('id-taken', `the id \`${id}\` is already taken by ${holder}`, fix);
    const removeFirst = `Run \`sm plugins remove ${id}\` first; its data is kept.`;
    const isSamePackage =
      locked &&
      (npmName
        ? parseSpec(locked.source, layout.root).name === npmName
        : locked.source.split('#')[0] === source.split('#')[0]);
    if (locked && !isSamePackage) throw taken(`the plugin from ${locked.source}`, removeFirst);
    const holder = discover(layout, {}, () => {}).find(
      (found) => found.folderName === id && !(locked && found.lockScope === layout.scope),
    );
    if (holder?.source === 'built-in') throw taken('a built-in plugin', 'Its author must choose another id.');
    if (holder)
      throw taken(
        layout.display(holder.dir),
        holder.lockScope === layout.scope ? removeFirst : 'Remove that one first, with `sm plugins remove -g`.',
      );
  }
}
