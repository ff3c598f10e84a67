import { defineFormatter } from 'skill-map-host/sdk';

const HEADER = ['path', 'kind', 'provider', 'title', 'description', 'tokens', 'links_in', 'links_out', 'issues'];

/** A spreadsheet runs text that starts so as a formula. Some skip white space first, or take the full-width signs. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Where `;` or a tab is the separator, a spreadsheet ignores our quotes and starts a cell after one, or after a line break. */
const FORMULA_AFTER_SEPARATOR = /([;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

function cell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const inert = (FORMULA.test(value) ? `'${value}` : value).replace(FORMULA_AFTER_SEPARATOR, "$1'");
  return `"${inert.replaceAll('"', '""')}"`;
}

export default defineFormatter({
  id: 'csv',
  version: '1.0.0',
  description: 'One row for each node.',
  formatId: 'csv',
  contentType: 'text/csv',
  supportsFilter: true,
  format({ nodes, issues }) {
    const issueCounts = new Map<string, number>();
    for (const path of issues.flatMap(({ nodeIds }) => nodeIds))
      issueCounts.set(path, (issueCounts.get(path) ?? 0) + 1);
    const rows = nodes.map(({ path, kind, provider, title, description, tokens, linksInCount, linksOutCount }) =>
      [
        path,
        kind,
        provider,
        title,
        description,
        tokens?.total,
        linksInCount,
        linksOutCount,
        issueCounts.get(path) ?? 0,
      ].map(cell),
    );
    return [HEADER, ...rows].map((row) => `${row.join(',')}\r\n`).join('');
  },
});
