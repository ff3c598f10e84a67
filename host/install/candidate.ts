// Everything that is checked of a package between fetching it and putting it in place.
import type { PluginManifest } from '../../spec/index.ts';
import { SmError } from '../errors.ts';
import { CompileCache } from '../plugins/compile/cache.ts';
import { Compiler } from '../plugins/compile/compiler.ts';
import { MANIFEST_FILE } from '../plugins/discover.ts';
import type { LockEntry } from '../plugins/lock-file.ts';
import { readManifest } from '../plugins/manifest.ts';
import { combinedHash, hashPluginFiles } from '../plugins/plugin-files.ts';
import type { Project } from '../project/project.ts';
import { type Diagnostic, describeDiagnostic } from '../runtime/plugin.ts';
import { migratePlugin } from '../runtime/plugin-migrations.ts';
import { Storage } from '../store/storage.ts';
import { tryOut } from './rule-packages/try-out.ts';
import { cannotWork } from './rule-packages/wrap.ts';
import type { Fetched } from './sources/source.ts';

export interface Candidate extends Fetched {
  manifest: PluginManifest;
  entry: LockEntry;
}

function refusal(what: string, diagnostics: Diagnostic[]): SmError {
  const lines = diagnostics.map((diagnostic) => `${describeDiagnostic(diagnostic)}. ${diagnostic.fix}`);
  return new SmError(diagnostics[0]?.code ?? 'load-error', [what, ...lines].join('\n'));
}

export async function examinePackage(
  fetched: Fetched,
  project: Project,
  { isJudged = false } = {},
): Promise<Candidate> {
  const { dir, source, resolved, integrity, type, signature, npmName } = fetched;
  const { manifest, diagnostics } = readManifest(dir);
  if (!manifest || diagnostics.length > 0) throw refusal(`its ${MANIFEST_FILE} is refused`, diagnostics);
  const subject = { id: manifest.id, source: project.layout.scope, manifest, installedFrom: source };
  const details = { package: { name: npmName, version: manifest.version, source, type, signature } };
  const verdict = isJudged ? undefined : await project.judge('plugin.install', subject, details);
  if (verdict?.refusal) throw new SmError('policy-denied', verdict.refusal);
  const files = hashPluginFiles(dir, true);
  return {
    ...fetched,
    manifest,
    entry: { source, resolved, version: manifest.version, integrity, contentHash: combinedHash(files), files },
  };
}

/** Bundles the plugin, which runs none of it. `trialLoad` does, so it waits for consent. */
export async function prepareTrial(candidate: Candidate, project: Project) {
  const { dir, manifest, entry } = candidate;
  const compiler = new Compiler(dir, manifest, new CompileCache(project.layout.userPath('cache', 'plugins')));
  const problems = await compiler.bundleProblems();
  if (problems.length > 0) throw refusal('it cannot be bundled', problems);
  const hash = await compiler.contentHash();

  async function trialLoad(): Promise<void> {
    const isolate = `trial:${manifest.id}@${hash}`;
    // Its migrations are tried on a copy of its data.
    const scratch = new Storage(project.layout, () => project.config.settings, project.confinement, true);
    try {
      const compiled = await compiler.compile(hash, isolate, (call) => project.pool.call('alone', call));
      if (Array.isArray(compiled))
        throw entry.rules
          ? cannotWork(compiled.map(({ message }) => message).join('\n'))
          : refusal('it does not load', compiled);
      if (entry.rules) await tryOut(candidate, compiled, project);
      const failed = await migratePlugin({ id: manifest.id, manifest, migrations: compiled.migrations }, scratch, true);
      if (failed) throw refusal('it does not load', [failed]);
    } finally {
      project.pool.dropPlugin(isolate);
      scratch.close();
    }
  }
  return { hash, trialLoad };
}
