import { defineFormatter } from 'skill-map-host/sdk';
import { drawable, oneLine } from './edges.ts';

export default defineFormatter({
  id: 'dot',
  version: '1.0.0',
  description: 'A Graphviz graph.',
  formatId: 'dot',
  contentType: 'text/vnd.graphviz',
  format(ctx) {
    const { edges, outside } = drawable(ctx);
    return [
      'digraph skills {',
      '  rankdir=LR;',
      '  node [shape=box];',
      ...ctx.nodes.map(({ path, kind }) => `  ${quote(path)} [class=${quote(kind)}];`),
      ...outside.map((target) => `  ${quote(target)} [style=dashed];`),
      ...edges.map(({ source, target, kind }) => `  ${quote(source)} -> ${quote(target)} [label=${quote(kind)}];`),
      '}',
    ].join('\n');
  },
});

/** Graphviz also expands entities in a label. */
function quote(text: string): string {
  return `"${oneLine(text)
    .replace(/["\\]/g, '\\$&')
    .replace(/&(?=#?\w+;)/g, '&amp;')}"`;
}
