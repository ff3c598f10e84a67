import { Option } from 'commander';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Issue, Severity } from '../../../spec/index.ts';
import { EXIT, SmError } from '../../errors.ts';
import { ruleIdsByName } from '../../plugins/named-ids.ts';
import { enabledExtensions, isBroken } from '../../plugins/plugin.ts';
import type { Project } from '../../project/project.ts';
import { baselinePath, newIssues, writeBaseline } from '../../query/baseline.ts';
import { findFormatter, formatGraph } from '../../query/format.ts';
import { scannedDatabase, storedNode, toNodePath } from '../../query/stored.ts';
import { isRuleNamed, namesOf, sortIssues } from '../../scan/rule-settings.ts';
import { loadIssues } from '../../store/scans.ts';
import { commaList } from '../arguments.ts';
import { foldIssues } from '../fold-issues.ts';
import { plural, printFolded, printHelpLinks, summarizeIssues } from '../print-issues.ts';
import type { Register } from '../program.ts';
import type { Session } from '../session.ts';
import { styled } from '../terminal.ts';

interface CheckFlags {
  node?: string;
  rules?: string[];
  format: string;
  failOn: Severity;
  strict?: boolean;
  baseline?: string | false;
  updateBaseline?: boolean;
  includeProb?: boolean;
  async?: boolean;
}

const FAILING: Record<Severity, Severity[]> = {
  error: ['error'],
  warn: ['error', 'warn'],
  info: ['error', 'warn', 'info'],
};

export const register: Register = (program, session) => {
  program
    .command('check')
    .description('list the issues of the last scan; exits 1 on a new error')
    .option('-n, --node <path>', "only this node's issues")
    .option('--rules <ids>', 'only these rules, by short or qualified id, with commas between', commaList)
    .option('--format <format>', 'text, json, sarif or github', 'text')
    .addOption(
      new Option('--fail-on <severity>', 'the mildest severity that makes the exit code 1')
        .choices(['error', 'warn', 'info'])
        .default('error'),
    )
    .option('--strict', 'also fail when a plugin did not load or run')
    .option('--include-prob', 'also run the rules that call a model, as jobs')
    .option('--async', 'with --include-prob, only queue those jobs')
    .option('--baseline <file>', 'use this baseline instead of .skill-map/baseline.json')
    .option('--no-baseline', 'show and count accepted issues too')
    .addOption(
      new Option('--update-baseline', 'accept all present issues, so that only new ones fail').conflicts([
        'node',
        'rules',
      ]),
    )
    .action(session.action((flags: CheckFlags) => check(session, flags)));
};

async function check(session: Session, flags: CheckFlags): Promise<number> {
  const project = session.open();
  const { layout } = project;
  const stored = loadIssues(await scannedDatabase(project));
  const baseline = flags.baseline || undefined;
  if (flags.updateBaseline) {
    const accepted = writeBaseline(layout, stored, baseline);
    const file = layout.display(baselinePath(layout, baseline));
    session.print({ file, accepted }, () =>
      session.out.line(`Accepted ${plural(accepted, 'issue')} in ${file}. Commit it.`),
    );
    return EXIT.ok;
  }
  if (flags.async && !flags.includeProb) throw new SmError('usage', '--async goes with --include-prob.');
  const fromModels = flags.includeProb
    ? await (await import('../jobs/probabilistic-rules.ts')).dispatchRules(session, project, flags.rules, flags.async)
    : { issues: [], isComplete: true };
  const selected = await select(project, sortIssues([...stored, ...fromModels.issues]), flags);
  const issues = flags.baseline === false ? selected : newIssues(layout, selected, baseline);
  await printAs(session.json ? 'json' : flags.format, issues, selected.length - issues.length, session, project);
  if (!fromModels.isComplete) return EXIT.error;

  const isStrict = flags.strict || project.config.settings.scan.strict;
  const failsStrictly =
    isStrict && (stored.some(({ ruleId }) => ruleId === 'plugin-failed') || (await project.plugins()).some(isBroken));
  if (failsStrictly)
    session.out.report('error', 'A plugin did not run in full, which fails a strict check. See `sm plugins doctor`.');
  return failsStrictly || issues.some(({ severity }) => FAILING[flags.failOn].includes(severity))
    ? EXIT.issues
    : EXIT.ok;
}

async function select(project: Project, issues: Issue[], { node, rules }: CheckFlags): Promise<Issue[]> {
  const path = node === undefined ? undefined : toNodePath(project, node);
  const ofNode = issues.filter(({ nodeIds }) => path === undefined || nodeIds.includes(path));
  if (node !== undefined && ofNode.length === 0) await storedNode(project, node);
  if (!rules) return ofNode;
  const unseen = rules.filter((name) => !issues.some((issue) => isRuleNamed([name], issue)));
  const ids = await expandRuleNames(project, unseen);
  // A rule for one file may report under ids that it cannot list, and its own id covers those too.
  const loaded = unseen.length > 0 ? enabledExtensions(await project.plugins(), 'rule') : [];
  return ofNode.filter((issue) => isRuleNamed([...rules, ...ids], issue, namesOf(issue, loaded)));
}

/** The issue ids behind the names of rule extensions. */
async function expandRuleNames(project: Project, names: string[]): Promise<string[]> {
  if (names.length === 0) return [];
  const idsByName = ruleIdsByName(await project.plugins());
  return names.flatMap((name) => {
    const ids = idsByName.get(name);
    if (ids) return ids;
    throw new SmError('unknown-rule', `There is no rule \`${name}\`.`, {
      fix: didYouMean(name, idsByName.keys()) ?? 'See `sm plugins list`.',
    });
  });
}

async function printAs(
  format: string,
  issues: Issue[],
  known: number,
  { out }: Session,
  project: Project,
): Promise<void> {
  if (format === 'json') return out.json(issues);
  if (format !== 'text')
    return out.text(await formatGraph(project, await findFormatter(project, format), { nodes: [], links: [], issues }));
  printFolded(out, foldIssues(issues, out.isVerbose));
  printHelpLinks(out, issues);
  if (issues.length > 0) out.line();
  out.line(styled(issues.length > 0 ? 'bold' : 'green', summarizeIssues(issues, known)));
}
