import type { HookTrigger, ScanResult } from '../../spec/index.ts';
import type { KvEntry, KvScope, SqlParams, SqlValue } from '../store.ts';
import { HostProcess, pathOf } from './host-process.ts';
import { type PluginFolder, type SandboxOptions, setupOf } from './options.ts';
import type { FetchInit } from './protocol.ts';

/** A plugin in the real sandbox, beside the built-in ones, in a temporary project. */
export interface LoadedPlugin {
  /** What the plugin and the host have said, each line with its level first. */
  readonly logs: string[];
  /** The requests that reached the mocked `fetch`. */
  readonly requests: (FetchInit & { url: string })[];
  /** Adds or replaces files of the project; null removes one. */
  write(files: Record<string, string | null>): Promise<void>;
  scan(): Promise<ScanResult>;
  /** Formats the last scan, or a new one if files have been written since. */
  format(formatId: string): Promise<string>;
  /** Runs an action or a probabilistic extractor on a node, or a probabilistic rule, and returns its checked report. */
  runJob(id: string, path?: string, args?: Record<string, unknown>): Promise<Record<string, unknown>>;
  /** Tells the plugin's hooks of an event. Probabilistic ones run at once, where a scan would only queue them. */
  emit(type: HookTrigger, data?: Record<string, unknown>): Promise<void>;
  /** What is in the plugin's key-value store. */
  entries(options?: KvScope & { prefix?: string }): Promise<KvEntry[]>;
  /** Runs a statement on the plugin's dedicated tables. */
  query(sql: string, params?: SqlParams): Promise<Record<string, SqlValue>[]>;
  /** Ends the host and removes the project. */
  close(): Promise<void>;
}

/** Throws, with the diagnostics of `sm plugins doctor`, if the plugin does not load. */
export async function loadPlugin(folder: PluginFolder, options: SandboxOptions = {}): Promise<LoadedPlugin> {
  const dir = pathOf(folder);
  const host = new HostProcess(options);
  try {
    await host.call('open', dir, setupOf(options));
  } catch (error) {
    await host.close();
    throw error;
  }
  return {
    logs: host.logs,
    requests: host.requests,
    write: (files) => host.call('write', files),
    scan: () => host.call('scan'),
    format: (formatId) => host.call('format', formatId),
    runJob: (id, path, args = {}) => host.call('runJob', id, path, args),
    emit: (type, data = {}) => host.call('emit', type, data),
    entries: (scope = {}) => host.call('entries', scope),
    query: (sql, params = []) => host.call('query', sql, params),
    close: () => host.close(),
  };
}
