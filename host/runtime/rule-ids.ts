/** These come from comparing with this machine's stored scan, not from the files. */
export const HISTORY_RULE_IDS = new Set(['orphan', 'auto-rename-medium', 'auto-rename-ambiguous']);

/** Issues that the host raises itself. No plugin may use these ids. */
export const HOST_RULE_IDS = new Set(['plugin-failed', 'provider-ambiguous', ...HISTORY_RULE_IDS]);

/** The ids under which a rule files its issues. */
export function ruleIdsOf({ metadata }: { metadata: { id: string; emitsRuleIds?: string[] } }): string[] {
  return metadata.emitsRuleIds ?? [metadata.id];
}
