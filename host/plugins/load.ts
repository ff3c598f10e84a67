// discover → check manifest → bundle → load in isolate. A plugin that fails a step gets a status and never stops the others.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mapAFewAtOnce } from '../../sdk/internal/concurrency.ts';
import { isRecord, messageOf, once } from '../../sdk/internal/values.ts';
import type { PluginManifest } from '../../spec/index.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { buildInfo } from '../package-info.ts';
import { grantedExtraMs } from '../runtime/capabilities/limits.ts';
import { needsGrant } from '../runtime/capabilities/permissions.ts';
import type { PluginEnvironment } from '../runtime/environment.ts';
import { grantFor, readGrants } from '../runtime/grants.ts';
import { Headcount } from '../runtime/headcount.ts';
import {
  type Diagnostic,
  describeDiagnostic,
  enabledExtensions,
  isolateName,
  overLimit,
  type Plugin,
  type PluginStatus,
  placementOf,
  problem,
  warning,
} from '../runtime/plugin.ts';
import { migratePlugin } from '../runtime/plugin-migrations.ts';
import type { TimeBudget } from '../runtime/time-budget.ts';
import { loadSwitches } from '../store/plugin-switches.ts';
import { CompileCache, type CompiledPlugin, readCompiled } from './compile/cache.ts';
import { Compiler } from './compile/compiler.ts';
import { type DiscoveryOptions, discover, type FoundPlugin, MANIFEST_FILE } from './discover.ts';
import { lockDrift } from './lock-drift.ts';
import { readLock } from './lock-file.ts';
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

/** Enough to keep the bundler and the sandbox busy, and few enough that the first are done before the time is up. */
const LOADS_AT_ONCE = 4;

export async function loadPlugins(
  environment: PluginEnvironment,
  options: LoadOptions,
  time: TimeBudget,
): Promise<Plugin[]> {
  finishInterruptedInstalls(environment);
  const found = discover(environment.layout, options, environment.report);
  const loader = new Loader(environment, options, found, time);
  // A repository's plugins come last, so that they cannot crowd out the user's own.
  const queue = [...found.entries()].sort(
    ([, a], [, b]) => Number(a.source === 'project') - Number(b.source === 'project'),
  );
  const plugins: Plugin[] = [];
  await mapAFewAtOnce(queue, LOADS_AT_ONCE, async ([position, candidate]) => {
    plugins[position] = await loader.load(candidate);
  });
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
  readonly #namesakes: Map<string, FoundPlugin[]>;
  readonly #time: TimeBudget;
  readonly #headcount: Headcount;
  readonly #cache: CompileCache;
  readonly #switches: Map<string, boolean>;
  readonly #grants = once(() => readGrants(this.#environment.layout));
  readonly #locks = {
    project: once(() => readLock(this.#environment.layout, 'project')),
    global: once(() => readLock(this.#environment.layout, 'global')),
  };

  constructor(environment: PluginEnvironment, options: LoadOptions, all: FoundPlugin[], time: TimeBudget) {
    this.#environment = environment;
    this.#options = options;
    this.#config = environment.config;
    this.#namesakes = Map.groupBy(all, ({ folderName }) => folderName);
    this.#time = time;
    this.#headcount = new Headcount(this.#config.settings.sandbox);
    this.#cache = new CompileCache(environment.layout.userPath('cache', 'plugins'));
    this.#switches = environment.storage.glance(loadSwitches) ?? new Map();
  }

  async load(found: FoundPlugin): Promise<Plugin> {
    const { folderName: id, dir, source } = found;
    const blank = { manifest: null, statusReason: null, hash: '', diagnostics: [], migrations: [], extensions: [] };
    const plugin: Plugin = { id, dir, source, status: 'enabled', grant: 'not-needed', ...blank };
    try {
      if (source === 'built-in') return this.#loadBuiltIn(plugin);
      const noRoom = this.#switchFor(id) !== false && this.#headcount.admitPlugin();
      if (noRoom) return stop(plugin, 'load-error', [overLimit(noRoom)]);
      return await this.#time.spend(() => this.#advance(plugin, found));
    } catch (error) {
      if (errorCode(error) === 'sandbox-unavailable') throw error;
      if (error === this.#time.signal.reason) return stop(plugin, 'load-error', [overLimit(`it ${messageOf(error)}`)]);
      const fix = (error instanceof SmError && error.fix) || "Check the plugin's files.";
      return stop(plugin, 'load-error', [
        problem(error instanceof SmError ? error.code : 'unreadable', causeOf(error), fix),
      ]);
    }
  }

  /** The build has checked its manifest and compiled it. */
  #loadBuiltIn(plugin: Plugin): Plugin {
    plugin.manifest = JSON.parse(readFileSync(join(plugin.dir, MANIFEST_FILE), 'utf8'));
    plugin.hash = buildInfo().buildId;
    return this.#switchOff(this.#attach(plugin, readCompiled(plugin.dir))) ?? plugin;
  }

  async #advance(plugin: Plugin, found: FoundPlugin): Promise<Plugin> {
    if (found.leavesProject) {
      const fix = 'Copy the folder in, or name it with --plugin-dir.';
      return stop(plugin, 'invalid-manifest', [
        problem('path-outside', 'its folder is a link that leaves the project', fix),
      ]);
    }
    // Most projects have only built-ins, and need not wait for the validator to load.
    const { readManifest } = await import('./manifest.ts');
    if (this.#switchFor(plugin.id) !== false) this.#time.signal.throwIfAborted();
    const { manifest, raw, diagnostics } = readManifest(plugin.dir, plugin.id);
    plugin.manifest = manifest;
    if (!manifest || diagnostics.length > 0) {
      const onlyVersion = diagnostics.every(({ code }) => code === 'incompatible-spec');
      stop(plugin, onlyVersion ? 'incompatible-spec' : 'invalid-manifest', diagnostics);
      if (this.#options.thorough) plugin.diagnostics.push(...(await this.#furtherProblems(plugin, raw)));
      return plugin;
    }
    const rival = this.#namesakes.get(plugin.id)?.find((other) => other !== found);
    if (rival) {
      const other = rival.source === 'built-in' ? 'a built-in plugin' : this.#environment.layout.display(rival.dir);
      return stop(plugin, 'id-collision', [
        problem('id-collision', `${other} has the same id`, 'Rename or remove one of them.'),
      ]);
    }
    if (needsGrant(manifest.security)) plugin.grant = 'missing';
    const locked = found.lockScope && this.#locks[found.lockScope]().get(plugin.id);
    if (locked) plugin.installedFrom = locked.source;
    if (this.#switchOff(plugin)) return plugin;
    const noRoom = this.#headcount.admitExtensions(manifest.extensions.length);
    const fault = noRoom ? overLimit(noRoom) : locked && lockDrift(plugin, locked, found.lockScope);
    if (fault) return stop(plugin, 'load-error', [fault]);
    return (await this.#refuseByPolicy(plugin)) ?? this.#prepare(plugin, manifest);
  }

  async #prepare(plugin: Plugin, manifest: PluginManifest): Promise<Plugin> {
    const { signal } = this.#time;
    const compiler = new Compiler(plugin.dir, manifest, this.#cache, { signal });
    plugin.hash = await compiler.contentHash();
    if (plugin.grant === 'missing' && !(await this.#isGranted(plugin, compiler)))
      return this.#awaitGrant(plugin, compiler);
    this.#time.extend(grantedExtraMs(plugin));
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
      signal,
    );
    return failed ? stop(plugin, 'load-error', [failed]) : plugin;
  }

  #compile(plugin: Plugin, compiler: Compiler) {
    return compiler.compile(plugin.hash, isolateName(plugin), async (call) => {
      const { signal } = this.#time;
      const outcome = await this.#environment.pool.call(placementOf(plugin), { ...call, signal });
      signal.throwIfAborted();
      return outcome;
    });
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

  async #refuseByPolicy(plugin: Plugin): Promise<Plugin | undefined> {
    const { refusal } = await this.#environment.judge('plugin.load', plugin, {});
    return refusal
      ? stop(plugin, 'disabled', [warning('policy-denied', refusal, 'Change the policy, or remove the plugin.')])
      : undefined;
  }

  async #isGranted(plugin: Plugin, compiler: Compiler): Promise<boolean> {
    const { assumeGranted } = this.#options;
    const isAssumed = typeof assumeGranted === 'function' ? assumeGranted(plugin) : assumeGranted;
    const grants = isAssumed ? 'assumed' : this.#grants();
    plugin.grant = await grantFor(plugin, grants, this.#environment.layout, (hashes) => compiler.isAmong(hashes));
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
    const compiler = new Compiler(plugin.dir, { id: String(raw.id ?? plugin.id), extensions }, undefined, {
      signal: this.#time.signal,
    });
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
