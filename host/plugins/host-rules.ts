/** Issues that the host raises itself. No plugin may use these ids. */
export const HOST_RULE_IDS = new Set([
  'plugin-failed',
  'provider-ambiguous',
  'orphan',
  'auto-rename-medium',
  'auto-rename-ambiguous',
]);
