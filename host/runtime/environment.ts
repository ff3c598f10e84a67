import type { Policy } from '../../spec/index.ts';
import type { Config } from '../config/load.ts';
import type { Layout } from '../files/layout.ts';
import type { Reporter } from '../reporter.ts';
import type { SandboxPool } from '../sandbox/pool.ts';
import type { Storage } from '../store/storage.ts';
import type { Network } from './capabilities/network/transport.ts';
import type { Plugin } from './plugin.ts';
import type { TimeBudget } from './time-budget.ts';

/** As much of a plugin as is known before it is installed. */
export type PolicySubject = Pick<Plugin, 'id' | 'source' | 'manifest' | 'installedFrom'>;

export interface Verdict {
  /** Why the action may not happen, naming the policy. */
  refusal?: string;
  /** The ids of the `audit` and `notify` policies that matched. */
  audits: string[];
}

/** What loading and running plugins needs from the project. */
export interface PluginEnvironment {
  readonly layout: Layout;
  readonly config: Config;
  readonly storage: Storage;
  readonly pool: SandboxPool;
  readonly report: Reporter;
  readonly env: NodeJS.ProcessEnv;
  /** Replaces the real network, for tests. */
  readonly network?: Network | undefined;
  timeForRun(): TimeBudget;
  judge(action: Policy['action'], plugin: PolicySubject, details: Record<string, unknown>): Promise<Verdict>;
}
