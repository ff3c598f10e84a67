import { describePlugin } from '../doctor/describe-plugin.ts';
import { examine, missingPlugins } from '../doctor/plugin-health.ts';
import type { Project } from '../project/project.ts';
import type { Plugin } from '../runtime/plugin.ts';

export type PluginItem = Awaited<ReturnType<typeof pluginItem>>;

/** With those that the lock file promises and the folder lacks, as the doctor lists them. */
export async function pluginItems(project: Project): Promise<PluginItem[]> {
  const plugins = await project.plugins();
  const usesLock = !project.options.pluginDirs?.length && project.options.plugins !== false;
  const missing = (usesLock ? missingPlugins(plugins, project) : []).map(
    (health): Plugin => ({
      ...health,
      dir: project.layout.statePath('plugins', health.id),
      source: project.layout.scope,
      manifest: null,
      statusReason: health.diagnostics[0]?.message ?? null,
      hash: '',
      grant: 'not-needed',
      migrations: [],
      extensions: [],
    }),
  );
  return Promise.all([...plugins, ...missing].map((plugin) => pluginItem(plugin, plugins, project)));
}

/** Fields are named one by one. `installedFrom` is not among them: an address can hold a token. */
async function pluginItem(plugin: Plugin, all: Plugin[], project: Project) {
  const { id, manifest, status, statusReason, source, dir } = plugin;
  const { permissions, extensions, calls, failures, timings } = await describePlugin(plugin, project.storage);
  return {
    id,
    version: manifest?.version ?? null,
    kinds: [...new Set(extensions.map(({ kind }) => kind))],
    status,
    reason: statusReason,
    source,
    description: manifest?.description ?? null,
    path: source === 'built-in' ? null : project.layout.display(dir),
    permissions: { ...permissions, reason: manifest?.security?.reason ?? null },
    extensions,
    diagnostics: (await examine(plugin, all, project)).diagnostics,
    calls,
    failures,
    timings,
  };
}
