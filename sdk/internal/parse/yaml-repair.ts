// People write `description: Brews tea: green or black`. Such frontmatter is read entry by entry, so one slip loses nothing.

import type { Edit } from '../../../spec/index.ts';
import { quotingEdits, shifted } from '../quoting.ts';
import { isRecord } from '../values.ts';
import { parseYaml, yamlFailure } from '../yaml.ts';
import { ADVICE, ADVICE_FOR_TWO_VALUES } from './slips.ts';

export interface Slip {
  /** From 0, in the YAML. */
  line: number;
  message: string;
  fix: string;
  edits?: Edit[] | undefined;
}

interface Entry {
  first: number;
  offset: number;
  lines: string[];
}

const MAX_SLIPS = 20;
const KEY_AND_VALUE = /^(\s*(?:- )?([\w.-]+):[ \t]+)(\S.*)$/;
/** As in text pasted from a web page. */
const NO_BREAK_SPACE = /^([\w.-]+):[\u00A0\u202F]+(.*)$/;

export function repairYaml(source: string): { fields: Record<string, unknown>; slips: Slip[] } {
  const fields = new Map<string, unknown>();
  const slips: Slip[] = [];
  for (const { first, offset, lines } of topLevelEntries(source)) {
    if (slips.length >= MAX_SLIPS) break;
    for (const [key, value] of Object.entries(
      readEntry(lines, (slip) =>
        slips.push({ ...slip, line: first + slip.line, edits: slip.edits && shifted(slip.edits, offset) }),
      ),
    )) {
      if (fields.has(key))
        slips.push({
          line: first,
          message: `\`${key}\` is set twice`,
          fix: ADVICE_FOR_TWO_VALUES,
        });
      fields.set(key, value);
    }
  }
  return { fields: Object.fromEntries(fields), slips };
}

function topLevelEntries(source: string): Entry[] {
  const entries: Entry[] = [];
  const lines = source.split('\n');
  const present = new Set(lines.map((line) => line.trim()));
  let offset = 0;
  // An agent's description often goes on with `<example>` blocks, in which `user:` is no key.
  let endOfBlock: string | undefined;
  for (const [index, line] of lines.entries()) {
    const open = entries.at(-1);
    const closing = line.trim().replace(/^<(?=\w+>$)/, '</');
    if (line.trim() === endOfBlock) endOfBlock = undefined;
    else if (line.startsWith('<') && closing !== line.trim() && present.has(closing)) endOfBlock ??= closing;
    if (open && (endOfBlock || !/^["']?[\w.-]+["']?:/.test(line))) open.lines.push(line);
    else entries.push({ first: index, offset, lines: [line] });
    offset += line.length + 1;
  }
  return entries;
}

function readEntry(lines: string[], onSlip: (slip: Slip) => void): Record<string, unknown> {
  const asWritten = tryYaml(lines.join('\n'));
  if ('fields' in asWritten) return asWritten.fields;
  const [, spacedKey, rest] = NO_BREAK_SPACE.exec(lines[0] ?? '') ?? [];
  if (spacedKey) {
    const edits = [{ start: spacedKey.length + 1, end: (lines[0] ?? '').length - (rest ?? '').length, text: ' ' }];
    onSlip({ line: 0, message: `a no-break space follows \`${spacedKey}:\``, fix: 'Type a plain space there.', edits });
    // Further edits would be for a line that is not in the file yet.
    return readEntry(lines.with(0, `${spacedKey}: ${rest}`), (slip) => onSlip({ ...slip, edits: undefined }));
  }
  const atMargin = lines.findIndex((line) => /^ *[\]}]/.test(line));
  const indented = atMargin > 0 && tryYaml(lines.join('\n').replace(/^ *[\]}]/gm, ' $&'));
  if (indented && 'fields' in indented) {
    onSlip({
      line: atMargin,
      message: 'a closing bracket is not indented beyond its key',
      fix: ADVICE.bracket,
    });
    return indented.fields;
  }
  const [, , key, value] = KEY_AND_VALUE.exec(lines[0] ?? '') ?? [];
  const wrapped = /^["']/.test(value ?? '') && lines.length > 1 && tryYaml(lines.join('\n  '));
  if (wrapped && 'fields' in wrapped) {
    onSlip({
      line: 0,
      message: `the value of \`${key}\` is not valid YAML as written`,
      fix: ADVICE.furtherLines,
    });
    return wrapped.fields;
  }
  const quoteSlip = (line: number, key: string, lineCount: number): Slip => ({
    line,
    edits: quotesFor(lines, line, lineCount),
    message: `the value of \`${key}\` is not valid YAML as written`,
    fix: lines.slice(line + 1, line + lineCount).some((later) => later.startsWith('<')) ? ADVICE.block : ADVICE.quote,
  });
  if (key && value && !/^[|>][+-]?\s*$/.test(value)) {
    onSlip(quoteSlip(0, key, lines.length));
    return {
      [key]: [value, ...lines.slice(1).filter((line) => !/^\s*#/.test(line))]
        .map((line) => line.trim())
        .join(' ')
        .trim(),
    };
  }
  const quoted: Slip[] = [];
  const repaired = lines.map((line, index) => {
    const [, start, innerKey, innerValue] = KEY_AND_VALUE.exec(line) ?? [];
    if (!innerKey || quoted.length >= MAX_SLIPS || 'fields' in tryYaml(`key: ${innerValue}`)) return line;
    quoted.push(quoteSlip(index, innerKey, 1));
    return start + JSON.stringify(innerValue?.trim());
  });
  const second = tryYaml(repaired.join('\n'));
  const lost = {
    line: asWritten.line,
    message: `not valid YAML: ${asWritten.reason}`,
    fix: 'Correct the YAML; this entry is left out.',
  };
  for (const slip of 'fields' in second ? quoted : [lost]) onSlip(slip);
  return 'fields' in second ? second.fields : {};
}

/** Only where the value is plainly one text: not a list or a quote left open, a comment, or keys that slid under it. */
function quotesFor(lines: string[], first: number, count: number): Edit[] | undefined {
  const [head = '', ...rest] = lines.slice(first, first + count);
  const [, start = '', , beginning = ''] = KEY_AND_VALUE.exec(head) ?? [];
  const value = [beginning, ...rest].join('\n').trimEnd();
  const times = (char: string) => value.split(char).length - 1;
  const isOpen =
    (/^[[{]/.test(value) && (times('[') !== times(']') || times('{') !== times('}'))) ||
    (/^["']/.test(value) && (times(value.charAt(0)) % 2 === 1 || value.endsWith(value.charAt(0))));
  const isList = /^\[[^\]]*,.*\]$/s.test(value) && times('[') === 1;
  if (isOpen || isList || /\s#\s|\n(\S|\s*(\n|#|- |[\w.-]+:(\s|$)))/.test(value)) return undefined;
  const offset = lines.slice(0, first).reduce((sum, line) => sum + line.length + 1, start.length);
  return quotingEdits(value, offset);
}

function tryYaml(source: string): { fields: Record<string, unknown> } | { reason: string; line: number } {
  try {
    const value = parseYaml(source) ?? {};
    return isRecord(value) ? { fields: value } : { reason: 'expected `key: value`', line: 0 };
  } catch (error) {
    return yamlFailure(error);
  }
}
