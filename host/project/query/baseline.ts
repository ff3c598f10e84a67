// Issues that a team has accepted for now. They are matched without line numbers, so that editing around one does not revive it.
import { resolve } from 'node:path';
import { compareText, isRecord } from '../../../sdk/internal/values.ts';
import type { Issue } from '../../../spec/index.ts';
import { SmError } from '../../errors.ts';
import { readVersionedFile, writeJsonFile } from '../../files/json-file.ts';
import type { Layout } from '../../files/layout.ts';
import { HISTORY_RULE_IDS } from '../../runtime/rule-ids.ts';

interface BaselineEntry {
  path: string;
  ruleId: string;
  /** What it is about: the target or field where the issue names one, and otherwise its message. */
  subject: string;
  count: number;
}

const BASELINE_VERSION = 1;
/** Their advice follows the fault, and may be better than when an entry was written. */
const ENDS_IN_ADVICE = new Set(['frontmatter-malformed', 'not-loaded']);

export function baselinePath(layout: Layout, named?: string): string {
  return named === undefined ? layout.statePath('baseline.json') : resolve(layout.cwd, named);
}

function entryOf({ nodeIds, ruleId, data, message }: Issue): BaselineEntry {
  const named = [data?.target, data?.field].find((value) => typeof value === 'string');
  return { path: nodeIds[0] ?? '', ruleId, subject: named ?? message, count: 1 };
}

function keyOf({ path, ruleId, subject }: BaselineEntry): string {
  return JSON.stringify([path, ruleId, ENDS_IN_ADVICE.has(ruleId) ? subject.split('. ', 1)[0] : subject]);
}

/** The same for an issue wherever in its file it moves to. */
export function identityOf(issue: Issue): string {
  return keyOf(entryOf(issue));
}

/** A plugin's failure is never accepted, nor what only this machine knows. Returns how many issues were. */
export function writeBaseline(layout: Layout, issues: Issue[], named?: string): number {
  readBaseline(layout, baselinePath(layout, named));
  const accepted = issues
    .filter(({ ruleId }) => ruleId !== 'plugin-failed' && !HISTORY_RULE_IDS.has(ruleId))
    .map(entryOf);
  const groups = [...Map.groupBy(accepted, keyOf)].sort(([a], [b]) => compareText(a, b));
  writeJsonFile(baselinePath(layout, named), {
    schemaVersion: BASELINE_VERSION,
    issues: groups.map(([, same]) => ({ ...same[0], count: same.length })),
  });
  return accepted.length;
}

export function newIssues(layout: Layout, issues: Issue[], named?: string): Issue[] {
  const entries = readBaseline(layout, baselinePath(layout, named));
  if (!entries && named !== undefined) {
    throw new SmError('baseline-missing', `There is no baseline ${named}.`, {
      fix: 'Write one with --update-baseline.',
    });
  }
  const allowances = new Map<string, number>();
  for (const entry of entries ?? []) allowances.set(keyOf(entry), entry.count + (allowances.get(keyOf(entry)) ?? 0));
  return issues.filter((issue) => {
    const key = identityOf(issue);
    const allowed = issue.ruleId === 'plugin-failed' ? 0 : (allowances.get(key) ?? 0);
    allowances.set(key, allowed - 1);
    return allowed <= 0;
  });
}

function readBaseline(layout: Layout, path: string): BaselineEntry[] | undefined {
  const file = readVersionedFile(path, layout.display(path), BASELINE_VERSION);
  if (!file) return undefined;
  if (Array.isArray(file.issues) && file.issues.every((entry) => isRecord(entry) && Number.isInteger(entry.count)))
    return file.issues;
  throw new SmError('baseline-invalid', `${layout.display(path)} is not a baseline`, {
    fix: 'Restore it from git, or remove it.',
  });
}
