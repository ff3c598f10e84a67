// How the user lives with a rule: its severity and options, by path too, and comments that silence a line.
import { compareText, valueAt } from '../../sdk/internal/values.ts';
import type { Issue, RuleSettings, ScanResult } from '../../spec/index.ts';
import type { Settings } from '../config/defaults.ts';
import { type ExtensionOf, isFileRule } from '../runtime/plugin.ts';
import { ruleIdsOf } from '../runtime/rule-ids.ts';
import { globMatcher } from '../text/glob.ts';
import type { NodeFacts } from './record.ts';

type Override = NonNullable<RuleSettings['overrides']>[number];

const matchers = new WeakMap<Override, (path: string) => boolean>();

/** Of several names for one rule the later wins, and a qualified one says more than a short one. */
export function settingsFor({ rules }: Settings, plugin: unknown, ...names: string[]): RuleSettings {
  const keys = names.flatMap((name) => [name, `${plugin}/${name}`]);
  return Object.assign({}, ...keys.map((key) => Object.hasOwn(rules, key) && rules[key]));
}

/** The last override that matches the path and sets `key`. */
export function overrideAt(rule: RuleSettings, path: string, key: 'severity' | 'options'): Override | undefined {
  return rule.overrides?.findLast((override) => {
    const matches = matchers.get(override) ?? globMatcher(override.files);
    matchers.set(override, matches);
    return override[key] !== undefined && matches(path);
  });
}

export function isRuleNamed(names: string[], issue: Issue, ownNames = namesOf(issue, [])): boolean {
  return ownNames.some((name) => names.includes(name) || names.includes(`${issue.data?.plugin}/${name}`));
}

/** From the widest name to its very id. A rule for one file may stand for a whole linter, so its own id covers all. */
export function namesOf({ ruleId, data }: Pick<Issue, 'ruleId' | 'data'>, rules: ExtensionOf<'rule'>[]): string[] {
  const own = rules.filter(({ plugin }) => plugin.id === data?.plugin);
  const rule = own.length === 1 ? own[0] : own.find((candidate) => ruleIdsOf(candidate).includes(ruleId));
  const aliases = valueAt(rule?.metadata.ruleAliases, [ruleId]) as string[] | undefined;
  const wider = [rule && isFileRule(rule) && rule.metadata.id, data?.ruleSet].filter(
    (name) => typeof name === 'string',
  );
  return [...wider, ...(aliases ?? []), ruleId];
}

const FRONTMATTER_RULES = ['frontmatter-malformed', 'frontmatter-invalid', 'unknown-field'];

/** The issues as the user has asked to see them. */
export function applyRuleSettings(
  issues: Issue[],
  settings: Settings,
  facts: { get(path: string): Pick<NodeFacts, 'silenced'> | undefined },
  rules: ExtensionOf<'rule'>[],
): Issue[] {
  const byRule = new Map<string, { names: string[]; rule: RuleSettings }>();
  const lookUp = (issue: Issue) => {
    const key = `${issue.data?.plugin} ${issue.ruleId} ${typeof issue.data?.ruleSet === 'string' && issue.data.ruleSet}`;
    const names = byRule.get(key)?.names ?? namesOf(issue, rules);
    const found = byRule.get(key) ?? { names, rule: settingsFor(settings, issue.data?.plugin, ...names) };
    byRule.set(key, found);
    return found;
  };
  return issues.flatMap((issue) => {
    const { names, rule } = lookUp(issue);
    const [path = ''] = issue.nodeIds;
    const isSilenced = facts
      .get(path)
      ?.silenced.some(
        ([line, named]) => line === issue.data?.line && (named.length === 0 || isRuleNamed(named, issue, names)),
      );
    if (isSilenced) return [];
    const isPromoted = settings.scan.strict && issue.severity === 'warn' && FRONTMATTER_RULES.includes(issue.ruleId);
    const severity =
      overrideAt(rule, path, 'severity')?.severity ?? rule.severity ?? (isPromoted ? 'error' : issue.severity);
    return severity === 'off' ? [] : { ...issue, severity };
  });
}

export function sortIssues(issues: Issue[]): Issue[] {
  return issues.toSorted(
    (a, b) =>
      compareText(a.nodeIds[0] ?? '', b.nodeIds[0] ?? '') ||
      (a.data?.line ?? 0) - (b.data?.line ?? 0) ||
      (a.data?.column ?? 0) - (b.data?.column ?? 0) ||
      compareText(a.ruleId, b.ruleId) ||
      compareText(a.message, b.message),
  );
}

export function withIssues(result: ScanResult, more: Issue[]): ScanResult {
  const issues = sortIssues([...result.issues, ...more]);
  return { ...result, issues, stats: { ...result.stats, issuesCount: issues.length } };
}
