// A rule's header is not YAML: Cursor writes `globs: *.ts`, and reads each value as it stands.
import type { ParsedFile } from 'skill-map-host/sdk';

const isFence = (line: string) => line.trimEnd() === '---';
const RULE_KEY = /^(description|globs|alwaysApply):/;

export function parseRuleFile(text: string): ParsedFile {
  const lines = text.split('\n');
  const start = lines.findIndex(isFence);
  const plain = { frontmatter: {}, body: text, markdown: true };
  if (start !== 0) {
    const isExample = lines.slice(0, start).some((line) => /^(```|~~~)/.test(line));
    if (start < 0 || isExample || !RULE_KEY.test(lines[start + 1] ?? '')) return plain;
    const message = 'the frontmatter does not start the file, so it is not read. Move what stands before it below it.';
    return { ...plain, problems: [{ message, line: start + 1 }] };
  }
  const end = lines.findIndex((line, index) => index > 0 && isFence(line));
  if (end < 0)
    return { ...plain, problems: [{ message: 'the frontmatter is never closed. End it with a `---` line.' }] };
  const entries = new Map<string, string[]>();
  let open: string[] = [];
  for (const line of lines.slice(1, end)) {
    const key = /^([\w-]+):/.exec(line)?.[1];
    if (key) {
      open = [line.slice(key.length + 1).trim()];
      entries.set(key, open);
    } else if (!/^\s*(#|$)/.test(line)) open.push(line.trim());
  }
  const frontmatter = Object.fromEntries(entries.entries().map(([key, written]) => [key, readValue(key, written)]));
  return { frontmatter, body: lines.slice(end + 1).join('\n'), markdown: true };
}

function readValue(key: string, [first = '', ...more]: string[]): unknown {
  if (first === '' && more[0]?.startsWith('-')) return more.map((item) => unquoted(item.replace(/^-\s*/, '')));
  const text = (/^[|>][+-]?$/.test(first) ? more : [first, ...more]).join(' ').trim();
  if (key === 'description') return unquoted(text);
  const flag = /^(true|false)(\s+#|$)/.exec(text)?.[1];
  if (flag) return flag === 'true';
  if (!text.startsWith('[') || !text.endsWith(']')) return unquoted(text);
  // A comma inside braces belongs to the pattern.
  const items = text.slice(1, -1).match(/(?:\{[^{}]{0,200}\}|[^,])+/g) ?? [];
  return items.map((item) => unquoted(item.trim())).filter(Boolean);
}

function unquoted(text: string): string {
  return text.length > 1 && /^["']/.test(text) && text.endsWith(text.charAt(0)) ? text.slice(1, -1) : text;
}
