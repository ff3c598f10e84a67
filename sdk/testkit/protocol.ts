// What a test and the host in its child process say to each other. The host needs a newer Node than tests may run on.
import type { HookTrigger, ScanResult, Security, SettingsFile } from '../../spec/index.ts';
import type { RunnerCall, RunnerResponse } from '../contexts.ts';
import type { KvEntry, KvScope, SqlParams, SqlValue } from '../store.ts';

/** Text by its path from the project's root. */
export type ProjectFiles = Record<string, string>;

export interface Setup {
  /** The project to start with. */
  files?: ProjectFiles;
  /** Which of the permissions in `plugin.json` the plugin has. The default is all. */
  grants?: 'all' | 'none' | Omit<Security, 'reason'>;
  /** The host's environment. The test's own is never passed on. */
  env?: Record<string, string>;
  /** Becomes `ctx.config`. */
  config?: Record<string, unknown>;
  settings?: SettingsFile;
  /** Whether a scan or an event in which the plugin fails goes on, as it does for a user. The default is to throw. */
  allowFailures?: boolean;
}

export interface FetchInit {
  method: string;
  headers: Record<string, string>;
  body?: string;
}

export interface FetchReply {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Uint8Array;
}

/** One line for each thing that the plugin made, in no order that matters. */
export type Findings = string[];

export type HostMethods = {
  /** Starts a new project, with nothing stored.  */
  open(dir: string, setup: Setup): { id: string; ruleIds: string[] };
  write(files: Record<string, string | null>): void;
  scan(): ScanResult;
  format(formatId: string): string;
  runJob(id: string, path: string | undefined, args: Record<string, unknown>): Record<string, unknown>;
  emit(type: HookTrigger, data: Record<string, unknown>): void;
  entries(options: KvScope & { prefix?: string }): KvEntry[];
  query(sql: string, params: SqlParams): Record<string, SqlValue>[];
  scanInOrder(order: 'sorted' | 'reversed' | 'interleaved'): Findings;
};

export type TestMethods = {
  fetch(url: string, init: FetchInit): FetchReply;
  runner(call: RunnerCall): RunnerResponse;
  log(line: string): void;
};
