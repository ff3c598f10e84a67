import { valueAt } from '../../sdk/internal/values.ts';
import { isReportedIssue } from '../../spec/generated/reported-issue.js';
import type { Issue, Link, ReportedIssue } from '../../spec/index.ts';
import { describeSchemaErrors } from '../../spec/validator.ts';
import type { Files } from '../files/listing.ts';
import { type ExtensionOf, enabledExtensions } from '../runtime/plugin.ts';
import { HOST_RULE_IDS, ruleIdsOf } from '../runtime/rule-ids.ts';
import type { CallOptions } from '../runtime/run.ts';
import { graphAccess, keyLocatorFor } from './graph-access.ts';
import { packGraph } from './graph-pack.ts';
import type { ScanPorts } from './ports.ts';
import type { Graph } from './resolve/graph.ts';
import { overrideAt, settingsFor } from './rule-settings.ts';

export type Rule = ExtensionOf<'rule'>;
type Ports = Pick<ScanPorts, 'run' | 'settings' | 'files' | 'plugins' | 'report'>;

export async function evaluate(graph: Graph, rules: Rule[], ports: Ports, options: CallOptions = {}): Promise<Issue[]> {
  const pack = packGraph(graph);
  const call = { ...options, pack, graph: graphAccess(graph, ports.files) };
  const kinds = new Set(graph.nodes.map(({ kind }) => kind));
  const applicable = rules.filter(({ metadata }) => metadata.applicableKinds?.some((kind) => kinds.has(kind)) ?? true);
  const issues = await Promise.all(applicable.map((rule) => evaluateRule(rule, graph.links, ports, call)));
  ports.run.release(pack);
  return placeAtFields(issues.flat(), graph, ports.files);
}

/** Rules see frontmatter as data. One that names a `data.field` and no line is given the line of that key. */
function placeAtFields(issues: Issue[], { facts }: Graph, files: Files): Issue[] {
  const unplaced = issues.filter(
    ({ data, nodeIds }) => typeof data?.field === 'string' && !data.line && facts.has(nodeIds[0] ?? ''),
  );
  for (const [path, group] of Map.groupBy(unplaced, ({ nodeIds }) => nodeIds[0] ?? '')) {
    const locateKey = keyLocatorFor(path, files);
    for (const issue of group) {
      const { line, column } = locateKey(String(issue.data?.field).split('.').slice(0, 64));
      issue.data = { line, column, ...issue.data };
    }
  }
  return issues;
}

/** A rule runs once for each set of options, and each run speaks for the paths that those options cover. */
async function evaluateRule(rule: Rule, links: Link[], ports: Ports, call: CallOptions): Promise<Issue[]> {
  const { settings, run } = ports;
  const all = [rule.metadata.id, ...ruleIdsOf(rule)].map((id) => settingsFor(settings, rule.plugin.id, id));
  if (all.slice(1).every(({ severity, overrides }) => severity === 'off' && !overrides)) return [];
  const own = all.find(({ options, overrides }) => options || overrides?.some((override) => override.options)) ?? {};
  const issues: Issue[][] = [];
  for (const override of [undefined, ...(own.overrides ?? []).filter(({ options }) => options)]) {
    const outcome = await run.call(
      rule,
      'evaluate',
      { input: null },
      { ...call, options: { ...own.options, ...override?.options } },
    );
    if (!outcome.ok) return [];
    issues.push(
      readIssues(outcome.value, rule, links, ports).filter(
        (issue) => overrideAt(own, issue.nodeIds[0] ?? '', 'options') === override,
      ),
    );
  }
  return issues.flat();
}

function readIssues(value: unknown, rule: Rule, links: Link[], ports: Ports): Issue[] {
  const reject = (why: string): [] => {
    ports.run.rejectOutput(rule, why);
    return [];
  };
  if (!Array.isArray(value)) return reject('`evaluate` must return a list of issues');
  const checkedIds = new Map<string, string>();
  return value.flatMap((reported: unknown) => {
    if (!isReportedIssue(reported))
      return reject(`an issue was dropped: ${describeSchemaErrors(isReportedIssue.errors)}${pointToMember(reported)}`);
    if (reported.linkIndices?.some((index) => index >= links.length))
      return reject('an issue was dropped: `linkIndices` names no link');
    const claimed = reported.ruleId ?? ruleIdsOf(rule)[0] ?? '';
    const ruleId = checkedIds.get(claimed) ?? checkRuleId(claimed, rule, ports, checkedIds.size < 5);
    checkedIds.set(claimed, ruleId);
    return toIssue(reported, ruleId, rule, links);
  });
}

/** Other linters have these on the issue itself. */
function pointToMember(reported: unknown): string {
  const has = (...keys: string[]) => keys.some((key) => valueAt(reported, [key]) !== undefined);
  if (has('line', 'column')) return '. A place goes in `data.line` and `data.column`, as in `data: { line: 3 }`';
  return has('path', 'file', 'nodeId') ? '. The file goes in the list `nodeIds`' : '';
}

/** The spec keeps an issue with an undeclared id. One that poses as another rule's is filed under its real author. */
function checkRuleId(claimed: string, rule: Rule, { plugins, report, run }: Ports, mayWarn: boolean): string {
  if (ruleIdsOf(rule).includes(claimed)) return claimed;
  const isTaken =
    HOST_RULE_IDS.has(claimed) ||
    enabledExtensions(plugins, 'rule').some(
      (other) => other.plugin !== rule.plugin && ruleIdsOf(other).includes(claimed),
    );
  if (isTaken) run.rejectOutput(rule, `it used the rule id \`${claimed}\`, which is not its own`);
  else if (mayWarn)
    report(
      'warn',
      `plugin ${rule.plugin.id}: ${rule.id} used the rule id \`${claimed}\`, which is not in its \`emitsRuleIds\``,
    );
  return isTaken ? (ruleIdsOf(rule)[0] ?? '') : claimed;
}

function toIssue(reported: ReportedIssue, ruleId: string, { metadata, plugin }: Rule, links: Link[]): Issue {
  const { severity = metadata.defaultSeverity ?? 'warn', nodeIds, message, linkIndices, detail, fix, data } = reported;
  const link = links[linkIndices?.[0] ?? -1];
  const location = link?.source === nodeIds[0] && data?.line === undefined ? link?.location : undefined;
  const place = location && { line: location.line, column: location.column ?? 1 };
  return {
    ruleId,
    severity,
    nodeIds,
    ...(linkIndices && { linkIndices }),
    message,
    ...(detail && { detail }),
    ...(fix && { fix }),
    data: { ...place, ...data, plugin: plugin.id },
  };
}
