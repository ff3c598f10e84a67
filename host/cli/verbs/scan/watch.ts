import type { ScanResult } from '../../../../spec/index.ts';
import type { Project } from '../../../project/project.ts';
import { newIssues } from '../../../project/query/baseline.ts';
import { compareScans } from '../../../project/query/compare.ts';
import { watchProject } from '../../../project/watch/watcher.ts';
import { printDelta, printScan, printScanSummary } from '../../print/scan.ts';
import { styled } from '../../print/terminal.ts';
import { formatDuration, type Session, untilInterrupted } from '../../shared/session.ts';
import { keepHeapTight } from '../../shared/tight-heap.ts';

/** Prints the first result in full, and after that what each scan changed. */
export async function watchAndPrint(session: Session, project: Project, roots: string[]): Promise<void> {
  const { out } = session;
  keepHeapTight();
  const interrupted = untilInterrupted();
  let last: ScanResult | undefined;
  const watcher = await watchProject(project, {
    roots,
    onScan(outcome) {
      const { result } = outcome;
      const issues = newIssues(project.layout, result.issues);
      if (session.json) {
        out.json(result, { oneLine: true });
      } else if (last) {
        printDelta(out, compareScans(last, result));
        printScanSummary(out, outcome, issues, `, in ${formatDuration(result.stats.durationMs)}`);
      } else {
        printScan(out, outcome, issues);
      }
      last = result;
    },
    onError: (error) => out.report('error', error.message),
  });
  out.status(styled('dim', 'Watching for changes. Press Ctrl+C to stop.'));
  await interrupted;
  await watcher.close();
}
