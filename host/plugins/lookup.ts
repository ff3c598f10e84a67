import { didYouMean } from '../../sdk/internal/suggest.ts';
import { notFound, SmError } from '../errors.ts';
import type { Plugin } from '../runtime/plugin.ts';

export function findPlugin(plugins: Plugin[], id: string): Plugin {
  // Where a drop-in took a built-in's id, the drop-in is the one that the user is asking about.
  const plugin = plugins.findLast((candidate) => candidate.id === id);
  if (plugin) return plugin;
  throw notFound(
    `There is no plugin \`${id}\`.`,
    didYouMean(
      id,
      plugins.map((other) => other.id),
    ) ?? '`sm plugins list` shows them.',
  );
}

/** Checks that `key` is the kind of switch that its plugin's `granularity` offers. */
export function checkSwitch(plugins: Plugin[], key: string, verb: string): void {
  const [id = '', extension] = key.split('/');
  const plugin = findPlugin(plugins, id);
  const byExtension = plugin.manifest?.granularity === 'extension';
  const ids = plugin.extensions.map((known) => known.id);
  if (extension !== undefined && !byExtension) {
    throw new SmError('granularity', `'${id}' has granularity=bundle; use sm plugins ${verb} ${id}`);
  }
  // A plugin that is off or broken has no extensions to name, so it is switched whole.
  if (extension === undefined && byExtension && plugin.status === 'enabled') {
    throw new SmError('granularity', `'${id}' has granularity=extension; use sm plugins ${verb} ${id}/<ext-id>`, {
      fix: `Its extensions are ${ids.join(', ')}.`,
    });
  }
  if (extension !== undefined && !ids.includes(key))
    throw notFound(`There is no extension \`${key}\`.`, didYouMean(key, ids));
}
