// How the user lives with a rule: its severity and options, by path too, and comments that silence a line.
import { compareText } from '../../sdk/internal/values.ts';
import type { Issue, RuleSettings } from '../../spec/index.ts';
import type { Settings } from '../config/defaults.ts';
import { globMatcher } from '../text/glob.ts';
import type { NodeFacts } from './record.ts';

type Override = NonNullable<RuleSettings['overrides']>[number];

const matchers = new WeakMap<Override, (path: string) => boolean>();

/** A qualified id says more than a short one, so its entry wins. */
export function settingsFor({ rules }: Settings, plugin: unknown, ruleId: string): RuleSettings {
  const entry = (key: string) => (Object.hasOwn(rules, key) ? rules[key] : undefined);
  return { ...entry(ruleId), ...entry(`${plugin}/${ruleId}`) };
}

/** The last override that matches the issue's first path and sets `key`. */
export function overrideFor(rule: RuleSettings, issue: Issue, key: 'severity' | 'options'): Override | undefined {
  return rule.overrides?.findLast((override) => {
    const matches = matchers.get(override) ?? globMatcher(override.files);
    matchers.set(override, matches);
    return override[key] !== undefined && matches(issue.nodeIds[0] ?? '');
  });
}

export function isRuleNamed(names: string[], { ruleId, data }: Issue): boolean {
  return names.includes(ruleId) || names.includes(`${data?.plugin}/${ruleId}`);
}

const FRONTMATTER_RULES = ['frontmatter-malformed', 'frontmatter-invalid', 'unknown-field'];

/** The issues as the user has asked to see them. */
export function applyRuleSettings(issues: Issue[], settings: Settings, facts: Map<string, NodeFacts>): Issue[] {
  return issues.flatMap((issue) => {
    const silenced = facts.get(issue.nodeIds[0] ?? '')?.silenced ?? [];
    if (
      silenced.some(([line, names]) => line === issue.data?.line && (names.length === 0 || isRuleNamed(names, issue)))
    )
      return [];
    const rule = settingsFor(settings, issue.data?.plugin, issue.ruleId);
    const isPromoted = settings.scan.strict && issue.severity === 'warn' && FRONTMATTER_RULES.includes(issue.ruleId);
    const severity =
      overrideFor(rule, issue, 'severity')?.severity ?? rule.severity ?? (isPromoted ? 'error' : issue.severity);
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
