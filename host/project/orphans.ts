// Putting right by hand what the rename heuristic missed or got wrong.
import type { Issue, ScanResult } from '../../spec/index.ts';
import { notFound } from '../errors.ts';
import { moveDedicatedRows } from '../plugins/plugin-renames.ts';
import { withIssues } from '../scan/pipeline.ts';
import { orphanIssue } from '../scan/renames.ts';
import type { Database } from '../store/database.ts';
import { countNodeState, moveNodeState } from '../store/node-state.ts';
import { loadIssues, loadNode, loadScan, loadTimings, saveSummary } from '../store/scans.ts';
import type { Project } from './project.ts';

const isRename = ({ ruleId }: Issue) => ruleId.startsWith('auto-rename-');

export function orphanIssues(db: Database): Issue[] {
  return loadIssues(db).filter((issue) => issue.ruleId === 'orphan' || isRename(issue));
}

/** Gives what is kept about `from` to the live node `to`. Returns how many rows moved. */
export function reconcile(project: Project, db: Database, from: string, to: string): Promise<number> {
  const isOrphan = ({ ruleId, nodeIds }: Issue) => ruleId === 'orphan' && nodeIds[0] === from;
  const isLive = (loadScan(db) as ScanResult).nodes.some(({ path }) => path === from);
  if (isLive || !(loadIssues(db).some(isOrphan) || countNodeState(db).has(from)))
    throw notFound(`${from} is not an orphan.`, '`sm orphans` lists them.');
  return move(project, db, from, to, (issues) =>
    issues.filter((issue) => !isOrphan(issue) && !(isRename(issue) && issue.nodeIds[0] === to)),
  );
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
    const scan = loadScan(db) as ScanResult;
    saveSummary(db, withIssues({ ...scan, issues: [] }, revise(scan.issues)), loadTimings(db));
    return moveNodeState(db, from, to);
  });
  await moveDedicatedRows(project, [{ from, to }]);
  return moved;
}
