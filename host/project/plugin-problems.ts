import { checkNamedIds } from '../plugins/named-ids.ts';
import { isBroken, type Plugin } from '../runtime/plugin.ts';
import type { Project } from './project.ts';

/** Says which plugins did not load, and which ids in the settings none of them has. */
export function announceProblems(plugins: Plugin[], project: Project): void {
  reportBrokenPlugins(plugins, project);
  const { config, options, report } = project;
  const isAllLoaded =
    options.plugins !== false && options.builtIns !== false && plugins.every(({ extensions }) => extensions.length > 0);
  checkNamedIds(plugins, config.settings, isAllLoaded, report);
}

function reportBrokenPlugins(plugins: Plugin[], { report }: Project): void {
  // A limit may keep out thousands for one reason.
  const byCause = Map.groupBy(plugins.filter(isBroken), (plugin) =>
    plugin.diagnostics[0]?.code === 'command-limit' ? plugin.statusReason : plugin,
  );
  for (const [first, ...others] of byCause.values()) {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    if (first) report('warn', `plugin ${first.id}${more}: ${first.status}: ${first.statusReason}`);
  }
}
