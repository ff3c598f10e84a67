import { defineFormatter } from 'skill-map-host/sdk';
import { drawable, oneLine } from './edges.ts';

export default defineFormatter({
  id: 'mermaid',
  version: '1.0.0',
  description: 'A Mermaid flowchart.',
  formatId: 'mermaid',
  contentType: 'text/markdown',
  format(ctx) {
    const { edges, outside } = drawable(ctx);
    // Text never becomes an id, where Mermaid would read it as syntax.
    const ids = new Map([...ctx.nodes.map(({ path }) => path), ...outside].map((path, index) => [path, `n${index}`]));
    return [
      'flowchart LR',
      ...ctx.nodes.map(({ path }) => `  ${ids.get(path)}["${label(path)}"]`),
      ...outside.map((target) => `  ${ids.get(target)}["${label(target)}"]:::outside`),
      ...edges.map(({ source, target, kind }) => `  ${ids.get(source)} -->|${kind}| ${ids.get(target)}`),
      ...(outside.length > 0 ? ['  classDef outside stroke-dasharray: 4 4'] : []),
    ].join('\n');
  },
});

/** All but plain characters become entities, which covers quotes, HTML, Markdown and `%%` directives. */
function label(text: string): string {
  return oneLine(text).replace(/[^\p{L}\p{N} ./_-]/gu, (char) => `#${char.codePointAt(0)};`);
}
