import { type DedicatedStore, defineFormatter } from 'skill-map-host/sdk';

interface Row {
  scanned_at: number;
  nodes: number;
  links: number;
  issues: number;
  change: number | null;
}

export default defineFormatter<DedicatedStore>({
  id: 'report',
  version: '1.0.0',
  description: 'The latest changes as a Markdown table, newest first.',
  formatId: 'history',
  contentType: 'text/markdown',
  async format({ store }) {
    const rows = await store.db.all<Row>(
      'SELECT *, issues - lag(issues) OVER (ORDER BY id) AS change FROM scans ORDER BY id DESC LIMIT 50',
    );
    const lines = rows.map(({ scanned_at, nodes, links, issues, change }) => {
      const when = new Date(scanned_at).toISOString().slice(0, 16).replace('T', ' ');
      const trend = change ? ` (${change > 0 ? '+' : ''}${change})` : '';
      return `| ${when} | ${nodes} | ${links} | ${issues}${trend} |\n`;
    });
    return `| Scanned (UTC) | Nodes | Links | Issues |\n|---|--:|--:|--:|\n${lines.join('')}`;
  },
});
