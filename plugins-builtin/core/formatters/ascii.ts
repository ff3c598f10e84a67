import { defineFormatter } from 'skill-map-host/sdk';
import { plural } from '../../../sdk/internal/plural.ts';
import { drawable, oneLine } from './edges.ts';

export default defineFormatter({
  id: 'ascii',
  version: '1.0.0',
  description: 'The nodes by kind, each with its links.',
  formatId: 'ascii',
  contentType: 'text/plain',
  format(ctx) {
    const edgesBySource = Map.groupBy(drawable(ctx).edges, ({ source }) => source);
    const lines = [
      `${plural(ctx.nodes.length, 'node')}, ${plural(ctx.links.length, 'link')}, ${plural(ctx.issues.length, 'issue')}`,
    ];
    const byKind = Map.groupBy(ctx.nodes, ({ kind }) => kind);
    for (const kind of [...byKind.keys()].sort()) {
      const nodes = byKind.get(kind) ?? [];
      lines.push('', `${kind} (${nodes.length})`);
      for (const { path } of nodes) {
        const edges = edgesBySource.get(path) ?? [];
        lines.push(`  ${path}`);
        for (const [index, edge] of edges.entries())
          lines.push(`    ${index < edges.length - 1 ? '|' : '`'}- ${edge.kind} -> ${edge.target}`);
      }
    }
    return lines.map(oneLine).join('\n');
  },
});
