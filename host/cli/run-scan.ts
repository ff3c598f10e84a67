import { EXIT } from '../errors.ts';
import type { Project } from '../project/project.ts';
import type { ScanOptions, ScanOutcome } from '../project/scanner.ts';
import { newIssues } from '../query/baseline.ts';
import { printScan } from './print-scan.ts';
import type { Session } from './session.ts';

export async function runScan(session: Session, project: Project, options: ScanOptions): Promise<ScanOutcome> {
  // Any other scan says this as it makes the state folder.
  const hint = project.options.dryRun && project.layout.enclosingProjectHint();
  if (hint) project.report('warn', hint);
  // The sandbox boots on the other core while the scanner loads and the files are listed.
  project.warmUp();
  const { Scanner } = await import('../project/scanner.ts');
  return new Scanner(project).scan({
    ...options,
    onEvent: ({ type, data }) =>
      type === 'scan.progress' && session.out.progress(`Scanning… ${data.filesProcessed} of ${data.filesSeen} files`),
  });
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
