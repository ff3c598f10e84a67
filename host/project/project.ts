import type { Policy, SettingsFile } from '../../spec/index.ts';
import type { Network } from '../capabilities/network/transport.ts';
import { type Config, loadConfig } from '../config/load.ts';
import { Layout, type LayoutOptions } from '../files/layout.ts';
import type { PluginEnvironment, PolicySubject, Verdict } from '../plugins/environment.ts';
import { type LoadOptions, loadPlugins } from '../plugins/load.ts';
import { isolateName, type Plugin } from '../plugins/plugin.ts';
import type { Reporter } from '../reporter.ts';
import { SandboxPool } from '../sandbox/pool.ts';
import { Storage } from '../store/storage.ts';

export interface ProjectOptions extends LayoutOptions, LoadOptions {
  /** The last layer of settings. */
  settings?: SettingsFile | undefined;
  /** Work on copies of the databases, and tell no hook. */
  dryRun?: boolean | undefined;
  env?: NodeJS.ProcessEnv | undefined;
  report?: Reporter | undefined;
  network?: Network | undefined;
}

/** The spec's conformance cases switch whole kinds off with these. */
const KILL_SWITCHES = { provider: 'PROVIDERS', extractor: 'EXTRACTORS', rule: 'RULES' };

/** An open project: its settings, storage, plugins and sandbox, each set up when first needed. */
export class Project implements PluginEnvironment {
  readonly options: ProjectOptions;
  readonly layout: Layout;
  readonly storage: Storage;
  readonly report: Reporter;
  readonly env: NodeJS.ProcessEnv;
  readonly network: Network | undefined;
  readonly pool = new SandboxPool();
  #config: Config | undefined;
  #plugins: Promise<Plugin[]> | undefined;

  constructor(options: ProjectOptions = {}) {
    this.options = options;
    this.layout = new Layout(options);
    this.storage = new Storage(this.layout, () => this.config.settings, options.dryRun ?? false);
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
    this.#plugins ??= loadPlugins(this, this.options).then((plugins) => this.#applyKillSwitches(plugins));
    return this.#plugins;
  }

  /** Reads the settings and plugins again. Plugins that have not changed keep their isolates. */
  async reload(): Promise<void> {
    const before = (await this.#plugins?.catch(() => [])) ?? [];
    this.#config = undefined;
    this.#plugins = undefined;
    const kept = new Set((await this.plugins()).filter(({ status }) => status === 'enabled').map(isolateName));
    for (const name of before.map(isolateName)) if (!kept.has(name)) this.pool.dropPlugin(name);
  }

  async judge(action: Policy['action'], plugin: PolicySubject, details: Record<string, unknown>): Promise<Verdict> {
    if (!this.config.settings.policies.some((policy) => policy.action === action)) return { audits: [] };
    return (await import('../policy/judge.ts')).judge(this, action, plugin, details);
  }

  close(): void {
    this.pool.close();
    this.storage.close();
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
