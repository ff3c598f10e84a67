import { permissionLines } from '../runtime/capabilities/permissions.ts';
import type { Plugin } from '../runtime/plugin.ts';
import type { Storage } from '../store/storage.ts';
import { activityOf } from './activity.ts';

/** All that `sm plugins show` and the server say about a plugin. */
export async function describePlugin(plugin: Plugin, storage: Storage) {
  const { id, dir, source, manifest, status, statusReason, grant, installedFrom = null } = plugin;
  return {
    id,
    path: dir,
    source,
    manifest,
    status,
    statusReason,
    installedFrom,
    permissions: { asked: permissionLines(manifest?.security), grant },
    extensions: plugin.extensions.map(
      ({ id: qualified, metadata: { kind, version, description = null }, enabled }) => ({
        id: qualified,
        kind,
        version,
        description,
        enabled,
      }),
    ),
    ...(await activityOf(plugin, storage)),
  };
}

export type PluginDescription = Awaited<ReturnType<typeof describePlugin>>;
