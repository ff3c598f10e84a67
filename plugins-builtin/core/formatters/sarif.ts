import { defineFormatter, type Issue } from 'skill-map-host/sdk';
import { toJson } from './edges.ts';

const LEVELS = { error: 'error', warn: 'warning', info: 'note' };

export default defineFormatter({
  id: 'sarif',
  version: '1.0.0',
  description: 'The issues as SARIF 2.1.0, for code scanning.',
  formatId: 'sarif',
  contentType: 'application/sarif+json',
  format({ issues }) {
    const help = new Map(issues.map(({ ruleId, data }) => [ruleId, data?.helpUrl]));
    const rules = [...help.keys()].sort().map((id) => ({ id, helpUri: toUri(help.get(id)) }));
    const run = {
      tool: { driver: { name: 'sm', rules } },
      columnKind: 'utf16CodeUnits',
      results: issues.map(toResult),
    };
    return toJson({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
  },
});

function toUri(link: unknown): string | undefined {
  return typeof link === 'string' && /^https?:\/\/[\w.~:/?#@!$&'()*+,;=%-]+$/.test(link) ? link : undefined;
}

function toResult({ ruleId, severity, message, nodeIds: [path = ''], data }: Issue) {
  const uri = path.toWellFormed().split('/').map(encodeURIComponent).join('/');
  const region = { startLine: data?.line ?? 1, startColumn: data?.column };
  // In a SARIF message, `[text](url)` is a link and `{0}` a placeholder.
  const text = (message.includes('](') ? message.replace(/[\\[\]]/g, '\\$&') : message).replace(/\{\d+\}/g, '{$&}');
  return {
    ruleId,
    level: LEVELS[severity],
    message: { text },
    locations: [{ physicalLocation: { artifactLocation: { uri }, region } }],
  };
}
