// Putting right by hand what the rename heuristic missed or got wrong.
import type { Issue, ScanResult } from '../../spec/index.ts';
import { notFound } from '../errors.ts';
import { moveDedicatedRows } from '../runtime/plugin-renames.ts';
import { orphanIssue } from '../scan/renames.ts';
import { withIssues } from '../scan/rule-settings.ts';
import type { Database } from '../store/database.ts';
import { countNodeState, deleteNodeState, moveNodeState } from '../store/node-state.ts';
import { loadIssues, loadNode, loadScan, loadTimings, saveSummary } from '../store/scans.ts';
import type { Project } from './project.ts';

const isRename = ({ ruleId }: Issue) => ruleId.startsWith('auto-rename-');

export function orphanIssues(db: Database): Issue[] {
  return loadIssues(db).filter((issue) => issue.ruleId === 'orphan' || isRename(issue));
}

const isOrphanAt = (paths: string[], { ruleId, nodeIds }: Issue) =>
  ruleId === 'orphan' && paths.includes(nodeIds[0] ?? '');

/** Returns how many rows are kept about the paths. */
export function requireOrphans(db: Database, paths: string[]): number {
  const [issues, counts] = [loadIssues(db), countNodeState(db)];
  for (const path of paths) {
    if (loadNode(db, path) || !(issues.some((issue) => isOrphanAt([path], issue)) || counts.has(path)))
      throw notFound(`${path} is not an orphan.`, '`sm orphans` lists them.');
  }
  return paths.reduce((sum, path) => sum + (counts.get(path) ?? 0), 0);
}

/** Gives what is kept about `from` to the live node `to`. Returns how many rows moved. */
export function reconcile(project: Project, db: Database, from: string, to: string): Promise<number> {
  requireOrphans(db, [from]);
  return move(project, db, from, to, (issues) =>
    issues.filter((issue) => !isOrphanAt([from], issue) && !(isRename(issue) && issue.nodeIds[0] === to)),
  );
}

/** Deletes what is kept about files that are gone for good. Returns how many rows went, apart from plugins' own tables. */
export async function dismiss(project: Project, db: Database, paths: string[]): Promise<number> {
  const deleted = db.transaction(() => {
    // A watcher may have found the file again while the user was asked.
    requireOrphans(db, paths);
    reviseIssues(db, (issues) => issues.filter((issue) => !isOrphanAt(paths, issue)));
    return paths.reduce((sum, path) => sum + deleteNodeState(db, path), 0);
  });
  await moveDedicatedRows(
    project,
    paths.map((from) => ({ from, to: null })),
  );
  return deleted;
}

/** The path that an automatic rename to `to` came from. */
export function originOfRename(db: Database, to: string, named: string | undefined): string {
  const data = loadIssues(db).find((issue) => isRename(issue) && issue.nodeIds[0] === to)?.data;
  // A rename is on record for one scan only; after that, the user's word stands for it.
  if (!data && named !== undefined && loadNode(db, to) && !loadNode(db, named)) return named;
  if (!data)
    throw notFound(
      `The last scan made no doubtful rename to ${to}.`,
      'For an earlier one, name the old path with --from.',
    );
  const candidates = [data.from ?? data.candidates].flat().map(String);
  const from = named ?? (data.from ? candidates[0] : undefined);
  if (from === undefined || !candidates.includes(from))
    throw notFound(`Choose with --from among ${candidates.join(', ')}.`);
  return from;
}

export function undoRename(project: Project, db: Database, from: string, to: string): Promise<number> {
  const isSettled = (issue: Issue) =>
    (isRename(issue) && issue.nodeIds[0] === to) || (issue.ruleId === 'orphan' && issue.nodeIds[0] === from);
  return move(project, db, to, from, (issues) => [...issues.filter((issue) => !isSettled(issue)), orphanIssue(from)]);
}

async function move(
  project: Project,
  db: Database,
  from: string,
  to: string,
  revise: (issues: Issue[]) => Issue[],
): Promise<number> {
  const moved = db.transaction(() => {
    reviseIssues(db, revise);
    return moveNodeState(db, from, to);
  });
  await moveDedicatedRows(project, [{ from, to }]);
  return moved;
}

function reviseIssues(db: Database, revise: (issues: Issue[]) => Issue[]): void {
  const scan = loadScan(db) as ScanResult;
  saveSummary(db, withIssues({ ...scan, issues: [] }, revise(scan.issues)), loadTimings(db));
}
