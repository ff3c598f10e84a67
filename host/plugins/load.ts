// discover → check manifest → bundle → load in isolate. A plugin that fails a step gets a status and never stops the others.
import { isRecord, once } from '../../sdk/internal/values.ts';
import { needsGrant } from '../capabilities/permissions.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { buildInfo } from '../package-info.ts';
import { loadSwitches } from '../store/plugin-switches.ts';
import { CompileCache, type CompiledPlugin, readCompiled } from './compile/cache.ts';
import { Compiler } from './compile/compiler.ts';
import { type DiscoveryOptions, discover, type FoundPlugin } from './discover.ts';
import type { PluginEnvironment } from './environment.ts';
import { readGrants } from './grants.ts';
import { readLock } from './lock-file.ts';
import { readManifest } from './manifest.ts';
import {
  type Diagnostic,
  describeDiagnostic,
  enabledExtensions,
  isolateName,
  type Plugin,
  type PluginStatus,
  placementOf,
  problem,
  warning,
} from './plugin.ts';
import { changedFiles, hashPluginFiles } from './plugin-files.ts';
import { migratePlugin } from './plugin-migrations.ts';
import { finishInterruptedInstalls } from './recover.ts';

export interface LoadOptions extends DiscoveryOptions {
  /** Look for further problems in a plugin whose manifest is already wrong. */
  thorough?: boolean | undefined;
  /** Treat every plugin, or those that it picks, as granted. Only for one that its own author is trying out. */
  assumeGranted?: boolean | ((plugin: Plugin) => boolean) | undefined;
  /** `always` overrides the `autoMigrate` setting, and `never` leaves pending migrations pending. */
  migrate?: 'always' | 'never' | undefined;
}

/** Problems in what an extension declares, as against problems in getting it to run. */
const MANIFEST_CODES = new Set(['extension-invalid', 'template-invalid']);

export async function loadPlugins(environment: PluginEnvironment, options: LoadOptions): Promise<Plugin[]> {
  finishInterruptedInstalls(environment);
  const found = discover(environment.layout, options, environment.report);
  const loader = new Loader(environment, options);
  const plugins = await Promise.all(found.map((candidate) => loader.load(candidate, found)));
  blockFormatCollisions(plugins);
  return plugins;
}

function stop(plugin: Plugin, status: PluginStatus, diagnostics: Diagnostic[]): Plugin {
  plugin.diagnostics.push(...diagnostics);
  const reasons = diagnostics.slice(0, 3).map((diagnostic) => `${describeDiagnostic(diagnostic)}. ${diagnostic.fix}`);
  const more = diagnostics.length > 3 ? ` (and ${diagnostics.length - 3} more)` : '';
  return Object.assign(plugin, { status, statusReason: reasons.join(' ') + more });
}

class Loader {
  readonly #environment: PluginEnvironment;
  readonly #options: LoadOptions;
  /** Read before any plugin, so that broken settings are one error and not every plugin's. */
  readonly #config: PluginEnvironment['config'];
  readonly #cache: CompileCache;
  readonly #switches: Map<string, boolean>;
  readonly #grants = once(() => readGrants(this.#environment.layout));
  readonly #locks = {
    project: once(() => readLock(this.#environment.layout, 'project')),
    global: once(() => readLock(this.#environment.layout, 'global')),
  };

  constructor(environment: PluginEnvironment, options: LoadOptions) {
    this.#environment = environment;
    this.#options = options;
    this.#config = environment.config;
    this.#cache = new CompileCache(environment.layout.userPath('cache', 'plugins'));
    this.#switches = environment.storage.exists() ? loadSwitches(environment.storage.connection()) : new Map();
  }

  async load(found: FoundPlugin, all: FoundPlugin[]): Promise<Plugin> {
    const { folderName: id, dir, source } = found;
    const blank = { manifest: null, statusReason: null, hash: '', diagnostics: [], migrations: [], extensions: [] };
    const plugin: Plugin = { id, dir, source, status: 'enabled', grant: 'not-needed', ...blank };
    try {
      return await this.#advance(plugin, found, all);
    } catch (error) {
      if (errorCode(error) === 'sandbox-unavailable') throw error;
      const fix = (error instanceof SmError && error.fix) || "Check the plugin's files.";
      return stop(plugin, 'load-error', [
        problem(error instanceof SmError ? error.code : 'unreadable', causeOf(error), fix),
      ]);
    }
  }

  async #advance(plugin: Plugin, found: FoundPlugin, all: FoundPlugin[]): Promise<Plugin> {
    if (found.leavesProject) {
      const fix = 'Copy the folder in, or name it with --plugin-dir.';
      return stop(plugin, 'invalid-manifest', [
        problem('path-outside', 'its folder is a link that leaves the project', fix),
      ]);
    }
    const { manifest, raw, diagnostics } = readManifest(plugin.dir, plugin.id);
    plugin.manifest = manifest;
    if (!manifest || diagnostics.length > 0) {
      const onlyVersion = diagnostics.every(({ code }) => code === 'incompatible-spec');
      stop(plugin, onlyVersion ? 'incompatible-spec' : 'invalid-manifest', diagnostics);
      if (this.#options.thorough) plugin.diagnostics.push(...(await this.#furtherProblems(plugin, raw)));
      return plugin;
    }
    if (plugin.source === 'built-in') {
      plugin.hash = buildInfo().buildId;
      return this.#switchOff(this.#attach(plugin, readCompiled(plugin.dir))) ?? plugin;
    }
    const rival = all.find((other) => other !== found && other.folderName === plugin.id);
    if (rival) {
      const other = rival.source === 'built-in' ? 'a built-in plugin' : this.#environment.layout.display(rival.dir);
      return stop(plugin, 'id-collision', [
        problem('id-collision', `${other} has the same id`, 'Rename or remove one of them.'),
      ]);
    }
    if (needsGrant(manifest.security)) plugin.grant = 'missing';
    const drift = this.#lockDrift(plugin, found);
    const blocked =
      this.#switchOff(plugin) ?? (drift ? stop(plugin, 'load-error', [drift]) : await this.#refuseByPolicy(plugin));
    if (blocked) return blocked;

    const compiler = new Compiler(plugin.dir, manifest, this.#cache);
    plugin.hash = await compiler.contentHash();
    if (plugin.grant === 'missing' && !this.#isGranted(plugin)) return this.#awaitGrant(plugin, compiler);
    const compiled = await this.#compile(plugin, compiler);
    if (Array.isArray(compiled)) {
      return stop(
        plugin,
        compiled.every(({ code }) => MANIFEST_CODES.has(code)) ? 'invalid-manifest' : 'load-error',
        compiled,
      );
    }
    this.#attach(plugin, compiled);
    if (this.#options.migrate === 'never') return plugin;
    const { storage } = this.#environment;
    const failed = await migratePlugin(
      plugin,
      storage,
      this.#options.migrate === 'always' || this.#config.settings.autoMigrate,
    );
    return failed ? stop(plugin, 'load-error', [failed]) : plugin;
  }

  #compile(plugin: Plugin, compiler: Compiler) {
    const isolate = isolateName(plugin);
    return compiler.compile(plugin.hash, isolate, () =>
      this.#environment.pool.processFor(isolate, placementOf(plugin)),
    );
  }

  #switchFor(id: string): boolean | undefined {
    const { plugins } = this.#config.settings;
    return this.#switches.get(id) ?? (Object.hasOwn(plugins, id) ? plugins[id]?.enabled : undefined);
  }

  #switchOff(plugin: Plugin): Plugin | undefined {
    if (this.#switchFor(plugin.id) !== false) return undefined;
    return Object.assign(plugin, {
      status: 'disabled',
      statusReason: `It is switched off; \`sm plugins enable ${plugin.id}\` turns it on.`,
    });
  }

  #attach(plugin: Plugin, compiled: CompiledPlugin): Plugin {
    plugin.migrations = compiled.migrations;
    plugin.extensions = compiled.extensions.map(({ facts, code, sourceMap }) => {
      const id = `${plugin.id}/${facts.metadata.id}`;
      const enabled = plugin.manifest?.granularity !== 'extension' || this.#switchFor(id) !== false;
      return { ...facts, id, plugin, enabled, code, sourceMap };
    });
    return plugin;
  }

  #lockDrift(plugin: Plugin, { lockScope }: FoundPlugin): Diagnostic | undefined {
    const locked = lockScope && this.#locks[lockScope]().get(plugin.id);
    if (!locked) return undefined;
    plugin.installedFrom = locked.source;
    const changed = changedFiles(locked.files, hashPluginFiles(plugin.dir, true));
    if (changed.length === 0) return undefined;
    const names = changed.slice(0, 20).join(', ') + (changed.length > 20 ? ` and ${changed.length - 20} more` : '');
    const fix = `Run \`sm plugins install${lockScope === 'global' ? ' -g' : ''}\` to restore them.`;
    return problem('lock-drift', `its files differ from the lock file: ${names}`, fix);
  }

  async #refuseByPolicy(plugin: Plugin): Promise<Plugin | undefined> {
    const { refusal } = await this.#environment.judge('plugin.load', plugin, {});
    return refusal
      ? stop(plugin, 'disabled', [warning('policy-denied', refusal, 'Change the policy, or remove the plugin.')])
      : undefined;
  }

  #isGranted(plugin: Plugin): boolean {
    const { assumeGranted } = this.#options;
    const isAssumed = typeof assumeGranted === 'function' ? assumeGranted(plugin) : assumeGranted;
    const hashes = isAssumed ? [plugin.hash] : this.#grants().get(plugin.dir)?.hashes;
    if (hashes) plugin.grant = hashes.includes(plugin.hash) ? 'granted' : 'outdated';
    return plugin.grant === 'granted';
  }

  async #awaitGrant(plugin: Plugin, compiler: Compiler): Promise<Plugin> {
    const message =
      plugin.grant === 'outdated'
        ? 'its files have changed since you granted its permissions'
        : 'it asks for permissions that you have not granted';
    stop(plugin, 'disabled', [
      warning(`grant-${plugin.grant}`, message, `Review them with \`sm plugins grant ${plugin.id}\`.`),
    ]);
    if (this.#options.thorough) plugin.diagnostics.push(...(await compiler.bundleProblems()));
    return plugin;
  }

  /** Code runs only if the manifest, however broken, shows no sign of asking for permissions. */
  async #furtherProblems(plugin: Plugin, raw: unknown): Promise<Diagnostic[]> {
    if (!isRecord(raw) || !Array.isArray(raw.extensions)) return [];
    const extensions = raw.extensions.filter((file) => typeof file === 'string').slice(0, 100);
    const compiler = new Compiler(plugin.dir, { id: String(raw.id ?? plugin.id), extensions }, undefined);
    const mayRun = !Object.keys(raw).some((key) => /^se?c/i.test(key)) && this.#config.policySets.length === 0;
    if (!mayRun) return compiler.bundleProblems();
    plugin.hash = await compiler.contentHash();
    const compiled = await this.#compile(plugin, compiler);
    return Array.isArray(compiled) ? compiled : [];
  }
}

/** The first to take a format keeps it, and built-ins come first. */
function blockFormatCollisions(plugins: Plugin[]): void {
  const owners = new Map<string, string>();
  for (const { id, plugin, metadata, file } of enabledExtensions(plugins, 'formatter')) {
    const owner = owners.get(metadata.formatId);
    const fix = `Change its \`formatId\`, or disable ${owner}.`;
    if (owner)
      stop(plugin, 'load-error', [
        problem('format-collision', `the format \`${metadata.formatId}\` belongs to ${owner}`, fix, file),
      ]);
    else owners.set(metadata.formatId, id);
  }
}
