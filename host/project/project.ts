import type { Policy, SettingsFile } from '../../spec/index.ts';
import { type Config, loadConfig } from '../config/load.ts';
import { Layout, type LayoutOptions } from '../files/layout.ts';
import type { MovedFolder } from '../files/listing.ts';
import { type LoadOptions, loadPlugins } from '../plugins/load.ts';
import type { Reporter } from '../reporter.ts';
import { grantedExtraMs } from '../runtime/capabilities/limits.ts';
import type { Network } from '../runtime/capabilities/network/transport.ts';
import type { PluginEnvironment, PolicySubject, Verdict } from '../runtime/environment.ts';
import type { HostEvent } from '../runtime/events.ts';
import { findMovedFolders } from '../runtime/moved-folders.ts';
import { type ExtensionOf, isolateName, type Plugin } from '../runtime/plugin.ts';
import { verdictOn } from '../runtime/policy/verdict.ts';
import { TimeBudget } from '../runtime/time-budget.ts';
import type { Confinement } from '../sandbox/confined-node.ts';
import { MemoryBudget } from '../sandbox/memory-budget.ts';
import { SandboxPool } from '../sandbox/pool.ts';
import { ScanCache } from '../store/scan-cache.ts';
import { Storage } from '../store/storage.ts';

export interface ProjectOptions extends LayoutOptions, LoadOptions {
  /** The last layer of settings. */
  settings?: SettingsFile | undefined;
  /** Work on copies of the databases, and tell no hook. */
  dryRun?: boolean | undefined;
  env?: NodeJS.ProcessEnv | undefined;
  network?: Network | undefined;
  /** Makes a job of a hook that calls a model. Without it, such a hook is not told of scans. */
  queueHook?: ((project: Project, hook: ExtensionOf<'hook'>, event: HostEvent) => Promise<void>) | undefined;
}

/** The spec's conformance cases switch whole kinds off with these. */
const KILL_SWITCHES = { provider: 'PROVIDERS', extractor: 'EXTRACTORS', rule: 'RULES' };

/** An open project: its settings, storage, plugins and sandbox, each set up when first needed. */
export class Project implements PluginEnvironment {
  readonly options: ProjectOptions;
  readonly layout: Layout;
  readonly storage: Storage;
  readonly scanCache: ScanCache;
  readonly report: Reporter;
  readonly env: NodeJS.ProcessEnv;
  readonly network: Network | undefined;
  readonly confinement: Confinement = {
    memory: new MemoryBudget(() => this.config.settings.sandbox.memoryMb),
    requiresKernel: () => this.config.settings.sandbox.requireKernel,
  };
  readonly pool = new SandboxPool(this.confinement);
  /** Known once the plugins are loaded. */
  movedFolders: MovedFolder[] = [];
  #config: Config | undefined;
  #plugins: Promise<Plugin[]> | undefined;
  #timeLeftByLoading: TimeBudget | undefined;
  #grantedMs = 0;

  constructor(options: ProjectOptions = {}) {
    this.options = options;
    this.layout = new Layout(options);
    this.storage = new Storage(this.layout, () => this.config.settings, this.confinement, options.dryRun ?? false);
    this.scanCache = new ScanCache(this.layout);
    this.report = options.report ?? (() => {});
    this.env = options.env ?? process.env;
    this.network = options.network;
  }

  get config(): Config {
    this.#config ??= loadConfig(this.layout, this.env, this.options.settings ?? {}, this.report);
    return this.#config;
  }

  /** Starts what a scan is sure to need, so that it boots while the host does other work. */
  warmUp(): void {
    if (this.options.builtIns !== false) this.pool.warmUp();
  }

  plugins(): Promise<Plugin[]> {
    this.#plugins ??= this.#load();
    return this.#plugins;
  }

  /** The first run shares its time with the loading before it. Later ones, as under a watcher, start afresh. */
  timeForRun(): TimeBudget {
    const time = this.#timeLeftByLoading ?? new TimeBudget(this.config.settings.sandbox.timeoutMs + this.#grantedMs);
    this.#timeLeftByLoading = undefined;
    this.storage.disk.refresh();
    return time;
  }

  /** Reads the settings and plugins again. Plugins that have not changed keep their isolates. */
  async reload(): Promise<void> {
    const before = (await this.#plugins?.catch(() => [])) ?? [];
    this.#config = undefined;
    this.#plugins = undefined;
    const kept = new Set((await this.plugins()).filter(({ status }) => status === 'enabled').map(isolateName));
    for (const name of before.map(isolateName)) if (!kept.has(name)) this.pool.dropPlugin(name);
  }

  judge(action: Policy['action'], plugin: PolicySubject, details: Record<string, unknown>): Promise<Verdict> {
    return verdictOn(this, action, plugin, details);
  }

  close(): void {
    this.pool.close();
    this.storage.close();
    this.scanCache.close();
  }

  async #load(): Promise<Plugin[]> {
    const time = new TimeBudget(this.config.settings.sandbox.timeoutMs);
    const plugins = await loadPlugins(this, this.options, time);
    this.#timeLeftByLoading = time;
    this.#grantedMs = plugins.reduce((sum, plugin) => sum + grantedExtraMs(plugin), 0);
    this.movedFolders = findMovedFolders(this, plugins);
    return this.#applyKillSwitches(plugins);
  }

  #applyKillSwitches(plugins: Plugin[]): Plugin[] {
    const off = Object.entries(KILL_SWITCHES).flatMap(([kind, name]) =>
      this.env[`SKILL_MAP_DISABLE_ALL_${name}`] === '1' ? kind : [],
    );
    for (const extension of plugins.flatMap(({ extensions }) => extensions))
      if (off.includes(extension.metadata.kind)) extension.enabled = false;
    return plugins;
  }
}
