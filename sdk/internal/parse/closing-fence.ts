// Where a frontmatter ends. A script that edits one often loses the line break before or after its last `---`.
import type { Edit } from '../../../spec/index.ts';
import { attempt, isRecord } from '../values.ts';
import { parseYaml } from '../yaml.ts';

export interface ClosingFence {
  rawEnd: number;
  bodyOffset: number;
  /** What would put it on a line of its own, if it is not. */
  mend?: Edit;
}

const PLAIN = /\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;
/** As in `version: 1---`, `----`, an indented one and `---# Title`. */
const ASKEW = /(?<![\n -]) ?---[ \t]*(?:\n|$)|\n {0,8}-{3,80}[ \t]*(?:\n|$)|\n--- ?(?=[^\s|-])/;
/** A line at the margin that is no key, item or comment. */
const PROSE = /\n(?![\w.-]+:|- |#|\s|$)/;

/** `start` is where the YAML starts. A plain fence wins, unless it is a rule line of the body that follows an askew one. */
export function findClosingFence(text: string, start: number): ClosingFence | undefined {
  const from = start - 1;
  const plain = PLAIN.exec(text.slice(from));
  const inside = text.slice(from, plain ? from + plain.index : undefined);
  const askew = inside.includes('---') ? ASKEW.exec(inside) : null;
  if (askew) {
    const [before, after] = [inside.slice(0, askew.index), `\n${inside.slice(askew.index + askew[0].length)}`];
    const isFence = areKeys(before) && startsBody(after) && (!plain || (PROSE.test(after) && !hasKeys(inside)));
    if (isFence) return askewFence(from + askew.index, askew[0]);
  }
  return plain ? { rawEnd: from + plain.index, bodyOffset: from + plain.index + plain[0].length } : undefined;
}

function askewFence(rawEnd: number, written: string): ClosingFence {
  const bodyOffset = rawEnd + written.length;
  return { rawEnd, bodyOffset, mend: { start: rawEnd, end: bodyOffset, text: '\n---\n' } };
}

/** Their values may lack quotes. After a blank line, `#` starts a heading. */
function areKeys(yaml: string): boolean {
  return /^\n+[\w-]+:/.test(yaml) && !PROSE.test(yaml) && !yaml.includes('\n\n#');
}

/** Neither another key nor more of a value comes next. */
function startsBody(text: string): boolean {
  return !/^\n+(?:[\w.-]+:|[ \t]+\S)/.test(text);
}

function hasKeys(yaml: string): boolean {
  return isRecord(attempt(() => parseYaml(yaml)));
}
