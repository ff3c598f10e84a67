import { EXIT } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { newIssues } from '../../project/query/baseline.ts';
import { Scanner, type ScanOptions, type ScanOutcome } from '../../project/scanner.ts';
import { printScan } from '../print/scan.ts';
import type { Session } from './session.ts';
import { fitHeapTo } from './tight-heap.ts';

export async function runScan(session: Session, project: Project, options: ScanOptions): Promise<ScanOutcome> {
  // Any other scan says this as it makes the state folder.
  const hint = project.options.dryRun && project.layout.enclosingProjectHint();
  if (hint) project.report('warn', hint);
  return new Scanner(project).scan({ ...options, onEvent: progressOn(session) });
}

export function progressOn({ out }: Session): ScanOptions['onEvent'] {
  let hasFitHeap = false;
  return ({ type, data }) => {
    if (type !== 'scan.progress') return;
    if (!hasFitHeap) fitHeapTo(Number(data.filesSeen));
    hasFitHeap = true;
    out.progress(`Scanning… ${data.filesProcessed} of ${data.filesSeen} files`);
  };
}

/** Returns the exit code. */
export function reportScan(session: Session, project: Project, outcome: ScanOutcome, onlyNode?: string): number {
  const { result, failures, unloaded } = outcome;
  const relevant = result.issues.filter(({ nodeIds }) => onlyNode === undefined || nodeIds.includes(onlyNode));
  const issues = newIssues(project.layout, relevant);
  if (session.json) session.out.json(result);
  else
    printScan(
      session.out,
      { ...outcome, result: { ...result, issues: relevant } },
      issues,
      project.options.dryRun ? ' (dry-run: nothing was stored)' : '',
    );
  const failsStrictly = project.config.settings.scan.strict && failures.length + unloaded.length > 0;
  if (failsStrictly)
    session.out.report('error', 'A plugin did not run in full, which fails a strict scan. See `sm plugins doctor`.');
  return failsStrictly || issues.some(({ severity }) => severity === 'error') ? EXIT.issues : EXIT.ok;
}
