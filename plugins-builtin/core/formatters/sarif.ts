import { defineFormatter, type Issue, type RuleDescription } from 'skill-map-host/sdk';
import { toJson } from './edges.ts';

const LEVELS = { error: 'error', warn: 'warning', info: 'note' };
/** GitHub's limit. */
const LONGEST_DESCRIPTION = 1_024;

export default defineFormatter({
  id: 'sarif',
  version: '1.0.0',
  description: 'The issues as SARIF 2.1.0, for code scanning.',
  formatId: 'sarif',
  contentType: 'application/sarif+json',
  format({ issues, rules = [], pathInRepository = '' }) {
    const links = new Map(issues.map(({ ruleId, data }) => [ruleId, data?.helpUrl]));
    const described = new Map(rules.map((rule) => [rule.id, rule]));
    const descriptors = [...links.keys()]
      .sort()
      .map((id) => ({ id, ...toTexts(id, described.get(id)), helpUri: toUri(links.get(id)) }));
    const run = {
      tool: { driver: { name: 'sm', rules: descriptors } },
      columnKind: 'utf16CodeUnits',
      results: issues.map((issue) => toResult(issue, pathInRepository)),
    };
    return toJson({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
  },
});

function toTexts(id: string, rule: RuleDescription | undefined) {
  const summary = rule?.summary || id;
  const { help, wrong, right, severity } = rule ?? {};
  const example = (title: string, files: Record<string, string> = {}) =>
    Object.entries(files).map(([path, text]) => `${title}, ${path}:\n${text.trimEnd().replace(/^/gm, '    ')}`);
  const full = [summary, help].filter(Boolean).join(' ');
  return {
    shortDescription: { text: asDescription(summary) },
    fullDescription: { text: asDescription(full) },
    help: { text: asText([full, ...example('Wrong', wrong), ...example('Right', right)].join('\n\n')) },
    ...(severity && { defaultConfiguration: { level: LEVELS[severity] } }),
  };
}

function toUri(link: unknown): string | undefined {
  return typeof link === 'string' && /^https?:\/\/[\w.~:/?#@!$&'()*+,;=%-]+$/.test(link) ? link : undefined;
}

/** In a SARIF message, `[text](url)` is a link and `{0}` a placeholder. */
function asText(message: string): string {
  return (message.includes('](') ? message.replace(/[\\[\]]/g, '\\$&') : message).replace(/\{\d+\}/g, '{$&}');
}

/** Cut after escaping, which lengthens it, and not inside an escape or a character. */
function asDescription(text: string): string {
  const escaped = asText(text);
  if (escaped.length <= LONGEST_DESCRIPTION) return escaped;
  return `${escaped.slice(0, LONGEST_DESCRIPTION - 1).replace(/(\\+|\{+\d*\}*|[\uD800-\uDBFF])$/, '')}…`;
}

/** GitHub requires a message and all four bounds. An issue has no end, so it spans one character. */
function toResult({ ruleId, severity, message, nodeIds: [path = ''], data }: Issue, folder: string) {
  const uri = (folder + path).toWellFormed().split('/').map(encodeURIComponent).join('/');
  const [line, column] = [data?.line ?? 1, data?.column ?? 1];
  const region = { startLine: line, startColumn: column, endLine: line, endColumn: column + 1 };
  return {
    ruleId,
    level: LEVELS[severity],
    message: { text: asText(message) || ruleId },
    locations: [{ physicalLocation: { artifactLocation: { uri }, region } }],
  };
}
