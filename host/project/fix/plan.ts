// Fixes are tried in memory, and kept only if a scan of the result has no warning that was not there before.
import { readFileSync } from 'node:fs';
import type { Edit, Issue } from '../../../spec/index.ts';
import { causeOf } from '../../errors.ts';
import { editablePath } from '../../files/replace-file.ts';
import { editPolicy } from '../../runtime/edits.ts';
import { areSound } from '../../scan/file-rules/reports.ts';
import { decodeText } from '../../text/decode.ts';
import { editBytes } from '../../text/edit-bytes.ts';
import type { Project } from '../project.ts';
import { identityOf } from '../query/baseline.ts';
import type { ScanOutcome } from '../scanner.ts';
import { apart } from './apart.ts';

export interface FixRequest {
  /** Scans with these texts in place of the files'. */
  scan(texts: Map<string, string>): Promise<ScanOutcome>;
  /** The issues that the user has asked about. */
  select(issues: Issue[]): Issue[];
  /** The third-party plugins whose edits apply. */
  trusted: string[];
}

export interface Plan {
  changes: { path: string; before: Buffer; after: Buffer }[];
  /** What is left once they are made. */
  outcome: ScanOutcome;
  /** Their fixes would bring new warnings, or cannot be written in the file's encoding. */
  heldBack: Issue[];
}

interface State {
  bytes: Map<string, Buffer>;
  texts: Map<string, string>;
  outcome: ScanOutcome;
}

interface Fix {
  issue: Issue;
  path: string;
  edits: Edit[];
}

/** One fix may overlap another, or show the need for it. Two rules that undo each other must not go on for ever. */
const MOST_ROUNDS = 10;

export async function planFixes(project: Project, first: ScanOutcome, request: FixRequest): Promise<Plan> {
  return new Planner(project, request, editPolicy(await project.plugins(), request.trusted, first.result.nodes)).plan(
    first,
  );
}

class Planner {
  readonly #project: Project;
  readonly #request: FixRequest;
  readonly #editsOf: (issue: Issue) => Edit[] | undefined;

  constructor(project: Project, request: FixRequest, editsOf: (issue: Issue) => Edit[] | undefined) {
    this.#project = project;
    this.#request = request;
    this.#editsOf = editsOf;
  }

  async plan(first: ScanOutcome): Promise<Plan> {
    const originals = this.#read(this.#request.select(first.result.issues));
    if (originals.size === 0) return { changes: [], outcome: first, heldBack: [] };
    // Scanned again, so that every edit is for the very bytes that were read.
    let state = await this.#scanned(originals);
    const kept = new Set<string>();
    let heldBack: Fix[] = [];
    // What was held back may be harmless once the others are made.
    for (let before: State | undefined; before !== state; ) {
      before = state;
      const fixes = this.#fixesIn(state).filter(({ issue }) => !kept.has(identityOf(issue)));
      const wanted = new Set(fixes.map(({ issue }) => identityOf(issue)));
      state = await this.#keepHarmless(state, [...wanted], kept);
      heldBack = fixes.filter(({ issue }) => !kept.has(identityOf(issue)));
      if (heldBack.length === 0) break;
    }
    const changes = [...originals].flatMap(([path, before]) => {
      const after = state.bytes.get(path) ?? before;
      return after.equals(before) ? [] : { path, before, after };
    });
    return { changes, outcome: state.outcome, heldBack: heldBack.map(({ issue }) => issue) };
  }

  #read(issues: Issue[]): Map<string, Buffer> {
    const { layout, report } = this.#project;
    const originals = new Map<string, Buffer>();
    for (const path of new Set(issues.flatMap((issue) => (this.#editsOf(issue) && issue.nodeIds[0]) || []))) {
      try {
        originals.set(path, readFileSync(editablePath(layout.root, path)));
      } catch (error) {
        report('warn', `${path}: not fixed: ${causeOf(error)}`);
      }
    }
    return originals;
  }

  /** Makes the fixes of the issues with these identities. Where that does harm, it finds the culprits by halving. */
  async #keepHarmless(state: State, identities: string[], kept: Set<string>): Promise<State> {
    if (identities.length === 0) return state;
    const trial = await this.#applyUntilDone(state, new Set(identities));
    if (trial && !this.#isWorse(trial, state)) {
      for (const identity of identities) kept.add(identity);
      return trial;
    }
    if (identities.length === 1) return state;
    const half = Math.ceil(identities.length / 2);
    const next = await this.#keepHarmless(state, identities.slice(0, half), kept);
    return this.#keepHarmless(next, identities.slice(half), kept);
  }

  /** Also makes the fixes of issues that these bring to light. Undefined if one cannot be made, or does not work. */
  async #applyUntilDone(start: State, wanted: Set<string>): Promise<State | undefined> {
    const others = new Set(start.outcome.result.issues.map(identityOf)).difference(wanted);
    let state = start;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const due = this.#fixesIn(state).filter(({ issue }) => !others.has(identityOf(issue)));
      if (due.length === 0) break;
      const bytes = new Map(state.bytes);
      const made: Fix[] = [];
      for (const [path, ofFile] of Map.groupBy(due, (fix) => fix.path)) {
        const fixes = apart(ofFile);
        const edits = fixes.flatMap((fix) => fix.edits);
        const edited = editBytes(bytes.get(path) as Buffer, edits);
        if (!edited) return undefined;
        bytes.set(path, edited);
        made.push(...fixes);
      }
      const before = countIssues(state.outcome.result.issues);
      state = await this.#scanned(bytes);
      const after = countIssues(state.outcome.result.issues);
      const hasWorked = ({ issue }: Fix) => (after.get(identityOf(issue)) ?? 0) < (before.get(identityOf(issue)) ?? 0);
      const improved = new Set(made.filter(hasWorked).map(({ path }) => path));
      for (const { issue, path } of made.filter((fix) => !hasWorked(fix))) {
        // A fix of ours that leaves its issue standing was not certain.
        if (!this.#isTrusted(issue)) return undefined;
        // Another's is not made again, unless a fix beside it may have brought a new issue of the same kind.
        if (!improved.has(path)) others.add(identityOf(issue));
      }
    }
    return state;
  }

  #fixesIn({ texts, outcome }: State): Fix[] {
    return this.#request.select(outcome.result.issues).flatMap((issue) => {
      const [path = ''] = issue.nodeIds;
      const [text, edits] = [texts.get(path), this.#editsOf(issue)];
      return text !== undefined && edits && areSound(edits, text) ? { issue, path, edits } : [];
    });
  }

  async #scanned(bytes: Map<string, Buffer>): Promise<State> {
    const texts = new Map(bytes.entries().map(([path, content]) => [path, decodeText(content)]));
    return { bytes, texts, outcome: await this.#request.scan(texts) };
  }

  #isTrusted({ data }: Issue): boolean {
    return this.#request.trusted.includes(String(data?.plugin));
  }

  /** A plugin that was asked for its fixes answers for its own findings, as it does in its own tool. */
  #isWorse(trial: State, state: State): boolean {
    const counted = ({ outcome }: State) =>
      countIssues(
        outcome.result.issues.filter(
          (issue) => issue.severity !== 'info' && (issue.ruleId === 'plugin-failed' || !this.#isTrusted(issue)),
        ),
      );
    const before = counted(state);
    return counted(trial)
      .entries()
      .some(([identity, count]) => count > (before.get(identity) ?? 0));
  }
}

function countIssues(issues: Issue[]): Map<string, number> {
  return new Map(
    Map.groupBy(issues, identityOf)
      .entries()
      .map(([identity, alike]) => [identity, alike.length]),
  );
}
