import type { Edit } from '../../../spec/index.ts';
import type { FrontmatterProblem } from '../../contexts.ts';
import { createLocator } from '../locator.ts';
import { shifted } from '../quoting.ts';
import { isRecord } from '../values.ts';
import { AliasLimitError, parseYaml, yamlFailure } from '../yaml.ts';
import { findClosingFence } from './closing-fence.ts';
import { keepsValue } from './slips.ts';
import { repairYaml, type Slip } from './yaml-repair.ts';

export interface Split {
  /** The text between the fences. */
  raw: string;
  rawOffset: number;
  body: string;
  bodyOffset: number;
  /** Whether the file has, or tries to have, frontmatter. */
  isFenced: boolean;
  /** Why `raw` must not be read as YAML, or what is odd about the fences. */
  problem?: { message: string; fix: string; isFatal: boolean; line?: number; edits?: Edit[] };
}

const OPENING = /^---[ \t]*([A-Za-z]\w*)?[ \t]*\n/;
const LATE_OPENING = /^\s{1,100}---[ \t]*\n(?=[\w-]+:)/;
const KEY = /^["']?[\w.-]+["']?:/m;
/** In YAML a key would follow the comments. */
const HEADING_AND_PROSE = /^#.*\n(?:(?:#.*)?\n)*(?!["']?[\w.-]+["']?:)[^\s#]/;

export function splitFrontmatter(text: string): Split {
  const none = { raw: '', rawOffset: 0, body: text, bodyOffset: 0 };
  const opening = OPENING.exec(text) ?? LATE_OPENING.exec(text);
  if (!opening) return { ...none, isFenced: false };
  const rawOffset = opening[0].length;
  const closing = findClosingFence(text, rawOffset);
  if (!closing) {
    const start = text.slice(rawOffset, rawOffset + 2_000);
    if (isProse(start.slice(0, 200)) || (!opening[1] && HEADING_AND_PROSE.test(start)))
      return { ...none, isFenced: false };
    return {
      ...none,
      isFenced: true,
      problem: { message: 'the frontmatter is never closed', fix: 'End it with a `---` line.', isFatal: true },
    };
  }
  const { rawEnd, bodyOffset, mend } = closing;
  const split = {
    raw: text.slice(rawOffset, rawEnd),
    rawOffset,
    body: text.slice(bodyOffset),
    bodyOffset,
    isFenced: true,
  };
  if (isProse(split.raw)) return { ...none, isFenced: false };
  const language = opening[1];
  if (language && !/^ya?ml$/i.test(language)) {
    const message = `frontmatter that starts \`---${language}\` is not YAML, and is not read`;
    return { ...split, problem: { message, fix: 'Write it as YAML after a plain `---`.', isFatal: true } };
  }
  if (mend) {
    const message = 'the frontmatter does not end with `---` alone on a line';
    const { line } = createLocator(text)(rawEnd + 1);
    return { ...split, problem: { message, fix: 'Put it on a line of its own.', isFatal: false, line, edits: [mend] } };
  }
  if (text.startsWith('-')) return split;
  return {
    ...split,
    problem: {
      message: 'the frontmatter does not start the file',
      fix: 'Remove the space before `---`.',
      isFatal: false,
    },
  };
}

/** What follows a rule line has a blank line first, and no key. */
function isProse(text: string): boolean {
  return /^[ \t]*\n/.test(text) && /\w/.test(text) && !KEY.test(text);
}

export interface Frontmatter {
  fields: Record<string, unknown>;
  problems: Omit<FrontmatterProblem, 'path'>[];
  /** False when fields were lost, so that a schema would only repeat the complaint. */
  isWhole: boolean;
}

/** `firstLine` is the line of the file on which the YAML starts. */
export function readFrontmatter({ raw, rawOffset, problem }: Split, firstLine: number): Frontmatter {
  const malformed = (line: number, message: string, fix: string) =>
    ({ type: 'malformed', message, fix, line, column: 1 }) as const;
  const fenceProblems = problem
    ? [
        {
          ...malformed(problem.line ?? 1, problem.message, problem.fix),
          ...(problem.edits && { edits: problem.edits }),
        },
      ]
    : [];
  if (problem?.isFatal) return { fields: {}, problems: fenceProblems, isWhole: false };
  const { fields, slips } = readYamlFields(raw);
  const problems = [
    ...fenceProblems,
    ...slips.map(({ line, message, fix, edits }) => ({
      ...malformed(firstLine + line, message, fix),
      ...(edits && { edits: shifted(edits, rawOffset) }),
    })),
  ];
  return { fields, problems, isWhole: slips.every(keepsValue) };
}

function readYamlFields(raw: string): { fields: Record<string, unknown>; slips: Slip[] } {
  try {
    const value = (raw && parseYaml(raw)) || {};
    if (isRecord(value)) return { fields: value, slips: [] };
    const message = `the frontmatter is ${Array.isArray(value) ? 'a list' : 'a single value'}, not a set of keys`;
    return { fields: {}, slips: [{ line: 0, message, fix: 'Write it as `key: value` lines.' }] };
  } catch (error) {
    const { reason, line } = yamlFailure(error);
    const isOverLimit = error instanceof AliasLimitError || /maxAliases|maxDepth/.test(reason);
    const repaired = isOverLimit ? { fields: {}, slips: [] } : repairYaml(raw);
    if (repaired.slips.length > 0) return repaired;
    return {
      fields: repaired.fields,
      slips: [{ line, message: `the frontmatter cannot be read: ${reason}`, fix: 'Correct or simplify the YAML.' }],
    };
  }
}
