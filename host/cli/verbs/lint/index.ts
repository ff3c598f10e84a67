import { Option } from 'commander';
import type { Issue } from '../../../../spec/index.ts';
import { EXIT, SmError } from '../../../errors.ts';
import { namedPaths } from '../../../files/named-paths.ts';
import { Linter } from '../../../project/linter.ts';
import type { Project } from '../../../project/project.ts';
import type { ScanOutcome } from '../../../project/scanner.ts';
import { withoutRepeats } from '../../../reporter.ts';
import { isUnder } from '../../../text/paths.ts';
import { plural } from '../../print/issues.ts';
import { commaList } from '../../shared/arguments.ts';
import {
  acceptAll,
  fails,
  formatOf,
  type GateFlags,
  outsideBaseline,
  printAs,
  ruleFilter,
  withGateFlags,
} from '../../shared/gate.ts';
import { progressOn } from '../../shared/run-scan.ts';
import type { Register, Session } from '../../shared/session.ts';

interface LintFlags extends GateFlags {
  fix?: boolean;
  fixFrom?: string[];
  diff?: boolean;
  cache: boolean;
}

export const register: Register = (program, session) => {
  withGateFlags(
    program
      .command('lint [paths...]')
      .description(
        'check the project and report on the paths, storing nothing; exits 1 on a new error or a failed plugin',
      ),
  )
    .addOption(new Option('--fix', 'apply the fixes that are certain').conflicts('updateBaseline'))
    .addOption(
      new Option('--fix-from <ids>', "also apply these third-party plugins' fixes")
        .argParser(commaList)
        .conflicts('updateBaseline'),
    )
    .addOption(new Option('--diff', 'show the fixes as a patch, and change nothing').conflicts('updateBaseline'))
    .option('--no-cache', 'reuse nothing from earlier runs')
    .addOption(new Option('--strict', 'as in `sm check`; lint always fails when a plugin does'))
    .action(session.action((paths: string[], flags: LintFlags) => lint(session, paths, flags)));
};

async function lint(session: Session, typed: string[], flags: LintFlags): Promise<number> {
  const format = formatOf(session, flags);
  if (flags.diff && format !== 'text') throw new SmError('usage', '--diff prints a patch, and takes no other format.');
  if (flags.updateBaseline && typed.length > 0)
    throw new SmError('usage', '--update-baseline accepts the issues of the whole project, and takes no paths.');
  const project = session.open({ dryRun: true, report: withoutRepeats(session.out.report) });
  const paths = namedPaths(project.layout, [...typed, ...(flags.node === undefined ? [] : [flags.node])]);
  const hint = project.layout.enclosingProjectHint();
  if (hint) project.report('warn', hint);

  const linter = new Linter(project);
  let outcome = await linter.lint({ fresh: !flags.cache, onEvent: progressOn(session) });
  if (flags.updateBaseline) {
    acceptAll(session, project, outcome.result.issues, flags);
    return hasFailedPlugin(session, outcome) ? EXIT.issues : EXIT.ok;
  }
  const select = await selector(project, outcome.result.issues, paths, flags);
  const isFixing = flags.fix || flags.fixFrom || flags.diff;
  let isAllWritten = true;
  if (isFixing) {
    const { fixAndPrint } = await import('./fix.ts');
    const request = { select, trusted: flags.fixFrom ?? [], isDiff: flags.diff ?? false };
    ({ outcome, isAllWritten } = await fixAndPrint(session, project, linter, request));
  }
  const selected = select(outcome.result.issues);
  const issues = outsideBaseline(project, selected, flags);
  if (!flags.diff) await printAs(format, issues, selected.length - issues.length, session, project);
  if (format === 'text') await offerFixes(session, project, issues, flags);
  const hasFailed = hasFailedPlugin(session, outcome);
  if (!isAllWritten) return EXIT.error;
  return hasFailed || fails(issues, flags) ? EXIT.issues : EXIT.ok;
}

/** A plugin's failure is shown whatever was asked about. */
async function selector(project: Project, all: Issue[], paths: string[], flags: LintFlags) {
  const isOfRule = await ruleFilter(project, all, flags);
  const isNamed = (path: string) => paths.length === 0 || paths.some((named) => isUnder(path, named));
  return (issues: Issue[]) =>
    issues.filter((issue) => issue.ruleId === 'plugin-failed' || (issue.nodeIds.some(isNamed) && isOfRule(issue)));
}

async function offerFixes({ out }: Session, project: Project, issues: Issue[], flags: LintFlags): Promise<void> {
  const theirs = new Set<unknown>(
    (await project.plugins()).flatMap(({ id, source }) => (source === 'built-in' ? [] : id)),
  );
  const byFlag = Map.groupBy(
    issues.filter(({ data }) => data?.edits),
    ({ data }) => (theirs.has(data?.plugin) ? `--fix-from ${data?.plugin}` : '--fix'),
  );
  if (flags.fix || flags.fixFrom || flags.diff) byFlag.delete('--fix');
  for (const id of flags.fixFrom ?? []) byFlag.delete(`--fix-from ${id}`);
  for (const [flag, fixable] of byFlag) out.status(`\`sm lint ${flag}\` can mend ${plural(fixable.length, 'issue')}.`);
}

function hasFailedPlugin({ out }: Session, { failures, unloaded }: ScanOutcome): boolean {
  const ids = [...new Set([...unloaded, ...failures.map(({ plugin }) => plugin)])];
  if (ids.length > 0)
    out.report(
      'error',
      `${plural(ids.length, 'plugin')} did not run in full, so issues may be missing. See \`sm plugins doctor\`.`,
    );
  return ids.length > 0;
}
