import type { Issue } from '../../../../spec/index.ts';
import { EXIT, SmError } from '../../../errors.ts';
import type { Project } from '../../../project/project.ts';
import { changedSince } from '../../../project/query/changed-since.ts';
import { storedNode, storedScan, toNodePath } from '../../../project/query/stored.ts';
import { isBroken } from '../../../runtime/plugin.ts';
import { sortIssues } from '../../../scan/rule-settings.ts';
import { plural } from '../../print/issues.ts';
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
import type { Register, Session } from '../../shared/session.ts';

interface CheckFlags extends GateFlags {
  includeProb?: boolean;
  async?: boolean;
}

export const register: Register = (program, session) => {
  withGateFlags(program.command('check').description('list the issues of the last scan; exits 1 on a new error'))
    .option('--strict', 'also fail when a plugin did not load or run')
    .option('--include-prob', 'also run the rules that call a model, as jobs')
    .option('--async', 'with --include-prob, only queue those jobs')
    .action(session.action((flags: CheckFlags) => check(session, flags)));
};

async function check(session: Session, flags: CheckFlags): Promise<number> {
  const project = session.open();
  const scan = await storedScan(project);
  const stored = scan.issues;
  const [first, ...others] = changedSince(scan, project);
  if (first !== undefined) {
    const which = others.length > 0 ? `${first} and ${plural(others.length, 'other file')} have` : `${first} has`;
    project.report(
      'warn',
      `${which} changed since the last scan. Run \`sm scan\`, or \`sm lint\` for the issues as they are now.`,
    );
  }
  if (flags.updateBaseline) {
    acceptAll(session, project, stored, flags);
    return EXIT.ok;
  }
  if (flags.async && !flags.includeProb) throw new SmError('usage', '--async goes with --include-prob.');
  const fromModels = flags.includeProb
    ? await (await import('./probabilistic-rules.ts')).dispatchRules(session, project, flags.rules, flags.async)
    : { issues: [], isComplete: true };
  const selected = await select(project, sortIssues([...stored, ...fromModels.issues]), flags);
  const issues = outsideBaseline(project, selected, flags);
  await printAs(formatOf(session, flags), issues, selected.length - issues.length, session, project);
  if (!fromModels.isComplete) return EXIT.error;

  const isStrict = flags.strict || project.config.settings.scan.strict;
  const failsStrictly =
    isStrict && (stored.some(({ ruleId }) => ruleId === 'plugin-failed') || (await project.plugins()).some(isBroken));
  if (failsStrictly)
    session.out.report('error', 'A plugin did not run in full, which fails a strict check. See `sm plugins doctor`.');
  return failsStrictly || fails(issues, flags) ? EXIT.issues : EXIT.ok;
}

async function select(project: Project, issues: Issue[], flags: CheckFlags): Promise<Issue[]> {
  const { node } = flags;
  const path = node === undefined ? undefined : toNodePath(project, node);
  const ofNode = issues.filter(({ nodeIds }) => path === undefined || nodeIds.includes(path));
  if (node !== undefined && ofNode.length === 0) await storedNode(project, node);
  return ofNode.filter(await ruleFilter(project, issues, flags));
}
