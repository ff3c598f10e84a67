// What `check` and `lint` share: which issues count, how they are printed, and when they fail.
import { type Command, Option } from 'commander';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Issue, Severity } from '../../../spec/index.ts';
import { SmError } from '../../errors.ts';
import { ruleIdsByName } from '../../plugins/named-ids.ts';
import type { Project } from '../../project/project.ts';
import { baselinePath, newIssues, writeBaseline } from '../../project/query/baseline.ts';
import { enabledExtensions } from '../../runtime/plugin.ts';
import { isRuleNamed, namesOf } from '../../scan/rule-settings.ts';
import { foldIssues } from '../print/fold-issues.ts';
import { plural, printFolded, printHelpLinks, summarizeIssues } from '../print/issues.ts';
import { styled } from '../print/terminal.ts';
import { commaList } from './arguments.ts';
import type { Session } from './session.ts';

export interface GateFlags {
  node?: string;
  rules?: string[];
  format: string;
  failOn: Severity;
  strict?: boolean;
  baseline?: string | false;
  updateBaseline?: boolean;
}

const FAILING: Record<Severity, Severity[]> = {
  error: ['error'],
  warn: ['error', 'warn'],
  info: ['error', 'warn', 'info'],
};

export function withGateFlags(command: Command): Command {
  return command
    .option('-n, --node <path>', "only this node's issues")
    .option('--rules <ids>', 'only these rules, by short or qualified id, with commas between', commaList)
    .option('--format <format>', 'text, json, sarif or github', 'text')
    .addOption(
      new Option('--fail-on <severity>', 'the mildest severity that makes the exit code 1')
        .choices(['error', 'warn', 'info'])
        .default('error'),
    )
    .option('--baseline <file>', 'use this baseline instead of .skill-map/baseline.json')
    .option('--no-baseline', 'show and count accepted issues too')
    .addOption(
      new Option('--update-baseline', 'accept all present issues, so that only new ones fail').conflicts([
        'node',
        'rules',
      ]),
    );
}

export function acceptAll(session: Session, { layout }: Project, issues: Issue[], flags: GateFlags): void {
  const baseline = flags.baseline || undefined;
  const accepted = writeBaseline(layout, issues, baseline);
  const file = layout.display(baselinePath(layout, baseline));
  session.print({ file, accepted }, () =>
    session.out.line(`Accepted ${plural(accepted, 'issue')} in ${file}. Commit it.`),
  );
}

export function outsideBaseline({ layout }: Project, issues: Issue[], { baseline }: GateFlags): Issue[] {
  return baseline === false ? issues : newIssues(layout, issues, baseline || undefined);
}

export function fails(issues: Issue[], { failOn }: GateFlags): boolean {
  return issues.some(({ severity }) => FAILING[failOn].includes(severity));
}

/** Returns a filter for `--rules`. `issues` may hold ids that their rule does not list. */
export async function ruleFilter(project: Project, issues: Issue[], { rules }: GateFlags) {
  if (!rules) return () => true;
  const unseen = rules.filter((name) => !issues.some((issue) => isRuleNamed([name], issue)));
  const names = [...rules, ...(await expandRuleNames(project, unseen))];
  // A rule for one file may report under ids that it cannot list, and its own id covers those too.
  const loaded = unseen.length > 0 ? enabledExtensions(await project.plugins(), 'rule') : [];
  return (issue: Issue) => isRuleNamed(names, issue, namesOf(issue, loaded));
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

export function formatOf(session: Session, flags: GateFlags): string {
  return session.json ? 'json' : flags.format;
}

/** `known` counts those that the baseline hides. */
export async function printAs(format: string, issues: Issue[], known: number, { out }: Session, project: Project) {
  if (format === 'json') return out.json(issues);
  if (format !== 'text') {
    const { findFormatter, formatGraph } = await import('../../project/query/format.ts');
    return out.text(await formatGraph(project, await findFormatter(project, format), { nodes: [], links: [], issues }));
  }
  printFolded(out, foldIssues(issues, out.isVerbose));
  printHelpLinks(out, issues);
  if (issues.length > 0) out.line();
  out.line(styled(issues.length > 0 ? 'bold' : 'green', summarizeIssues(issues, known)));
}
