import { defineFormatter } from 'skill-map-host/sdk';
import { drawable, oneLine } from './edges.ts';

export default defineFormatter({
  id: 'md',
  version: '1.0.0',
  description: 'The nodes, links and issues as Markdown tables.',
  formatId: 'md',
  contentType: 'text/markdown',
  format: (ctx) =>
    [
      '# Skill map',
      table(
        'Nodes',
        ['Path', 'Kind', 'Description'],
        ctx.nodes.map(({ path, kind, description }) => [path, kind, description ?? '']),
      ),
      table(
        'Links',
        ['From', 'Kind', 'To'],
        drawable(ctx).edges.map(({ source, kind, target }) => [source, kind, target]),
      ),
      table(
        'Issues',
        ['Path', 'Severity', 'Rule', 'Message'],
        ctx.issues.map((issue) => [issue.nodeIds[0] ?? '', issue.severity, issue.ruleId, issue.message]),
      ),
    ].join('\n\n'),
});

function table(title: string, columns: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  const body = rows.map((row) => line(row.map((cell) => oneLine(cell).replace(/[\\`*_[\]<>|&~$]/g, '\\$&'))));
  return [
    `## ${title} (${rows.length})`,
    ...(rows.length > 0 ? ['', line(columns), line(columns.map(() => '---')), ...body] : []),
  ].join('\n');
}
