// Where a frontmatter ends. A script that edits one often loses the line break before or after its last `---`.
import type { Edit } from '../../../spec/index.ts';
import { isRecord } from '../values.ts';
import { parseYaml } from '../yaml.ts';

export interface ClosingFence {
  rawEnd: number;
  bodyOffset: number;
  /** What would put it on a line of its own, if it is not. */
  mend?: Edit;
}

const PLAIN = /\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;
/** As in `version: 1---`, `----`, an indented one and `---# Title`. */
const ASKEW = /(?<=[^\s|:-])---[ \t]*(?:\n|$)|\n {0,8}-{3,80}[ \t]*(?:\n|$)|\n--- ?(?=[^\s|-])/;

/** `start` is where the YAML starts. A plain fence wins, unless it is a rule line of the body that follows an askew one. */
export function findClosingFence(text: string, start: number): ClosingFence | undefined {
  const from = start - 1;
  const plain = PLAIN.exec(text.slice(from));
  const upToPlain = text.slice(from, plain ? from + plain.index : undefined);
  const askew = upToPlain.includes('---') ? ASKEW.exec(upToPlain) : null;
  if (askew && !(plain && hasKeys(upToPlain)) && startsWithKeys(upToPlain.slice(0, askew.index)))
    return askewFence(from + askew.index, askew[0]);
  return plain ? { rawEnd: from + plain.index, bodyOffset: from + plain.index + plain[0].length } : undefined;
}

function askewFence(rawEnd: number, written: string): ClosingFence {
  const bodyOffset = rawEnd + written.length;
  return { rawEnd, bodyOffset, mend: { start: rawEnd, end: bodyOffset, text: '\n---\n' } };
}

/** Its values may lack quotes, but a line at the margin that is no key is already the body. */
function startsWithKeys(yaml: string): boolean {
  return /^\n+[\w-]+:/.test(yaml) && !/\n(?![\w.-]+:|- |\s|$)/.test(yaml);
}

function hasKeys(yaml: string): boolean {
  try {
    return isRecord(parseYaml(yaml));
  } catch {
    return false;
  }
}
