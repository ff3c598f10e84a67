import { defineFormatter } from 'skill-map-host/sdk';

export default defineFormatter({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  formatId: 'PLUGIN_ID',
  contentType: 'text/plain',
  format({ nodes, links }) {
    const entries = new Map(nodes.map(({ path, kind }) => [path, [`${path} (${kind})\n`]]));
    for (const { source, kind, target } of links) entries.get(source)?.push(`  ${kind} ${target}\n`);
    return [...entries.values()].flat().join('');
  },
});
