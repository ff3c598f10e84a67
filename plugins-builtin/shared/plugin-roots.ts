// One folder may be a plugin of several platforms, and one plugin may lie inside another.
import type { Claim, ProviderContext } from 'skill-map-host/sdk';

const PLUGIN_MARKER = /(^|\/)(plugin|[\w-]{1,40}-extension)\.json$/;

/** The folders that other platforms mark as a plugin, at or above the file. */
export function otherPlugins({ markers }: ProviderContext, own: string): string[] {
  return Object.entries(markers).flatMap(([name, marker]) =>
    marker && name !== own && PLUGIN_MARKER.test(name) ? marker.dir : [],
  );
}

/** For a file that is none of the plugin's parts. The host keeps one root, which must be the innermost. */
export function pluginRoot(path: string, ctx: ProviderContext, own: string): Claim | null {
  const dir = ctx.markers[own]?.dir;
  if (dir === undefined || otherPlugins(ctx, own).some((other) => other.length > dir.length)) return null;
  // A marketplace may list a plugin there that has no manifest.
  return path.startsWith(dir ? `${dir}/plugins/` : 'plugins/') ? null : { roots: { plugin: dir } };
}
