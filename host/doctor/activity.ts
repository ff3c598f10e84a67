import { statSync } from 'node:fs';
import type { Plugin } from '../runtime/plugin.ts';
import { kvBytes } from '../store/plugin-kv.ts';
import { loadCapabilityUses, loadFailures, type PluginFailure } from '../store/plugin-records.ts';
import { type ExtensionTiming, loadTimings } from '../store/scans.ts';
import type { Storage } from '../store/storage.ts';
import type { CapabilityUse } from '../store/tables.ts';

/** What a plugin has done in this project. */
export interface Activity {
  calls: CapabilityUse[];
  /** Of the plugin as it is now, newest first. */
  failures: PluginFailure[];
  /** From the last scan. */
  timings: ExtensionTiming[];
  storeBytes: number;
}

export async function activityOf(plugin: Plugin, storage: Storage): Promise<Activity> {
  const db = await storage.existingDatabase();
  const hasOwnFile = plugin.manifest?.storage?.mode === 'dedicated' && plugin.manifest.id === plugin.id;
  const fileBytes = hasOwnFile ? (statSync(storage.pluginFile(plugin.id), { throwIfNoEntry: false })?.size ?? 0) : 0;
  if (!db) return { calls: [], failures: [], timings: [], storeBytes: fileBytes };
  return {
    calls: loadCapabilityUses(db, plugin.id),
    failures: loadFailures(db, plugin.id).filter(({ pluginHash }) => pluginHash === plugin.hash),
    timings: loadTimings(db).filter(({ extension }) => extension.startsWith(`${plugin.id}/`)),
    storeBytes: fileBytes + kvBytes(db, plugin.id),
  };
}
