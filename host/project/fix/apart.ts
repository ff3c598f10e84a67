import { compareText } from '../../../sdk/internal/values.ts';
import type { Edit, Issue } from '../../../spec/index.ts';

/**
 * Of several issues' edits, those that can be applied at once. The others wait for the next round.
 * Which of two rivals wins decides the result, so it is the one that markdownlint takes: the later, then the longer
 * text, then the first rule.
 */
export function apart<Fix extends { issue: Issue; edits: Edit[] }>(fixes: Fix[]): Fix[] {
  const spans = fixes.map((fix) => ({
    fix,
    start: fix.edits[0]?.start ?? 0,
    end: fix.edits.at(-1)?.end ?? 0,
    length: fix.edits[0]?.text.length ?? 0,
  }));
  spans.sort((a, b) => b.start - a.start || b.length - a.length || compareText(a.fix.issue.ruleId, b.fix.issue.ruleId));
  let reached = Number.POSITIVE_INFINITY;
  const chosen = spans.filter(({ start, end }) => {
    if (end > reached || start === reached) return false;
    reached = start;
    return true;
  });
  return chosen.map(({ fix }) => fix).reverse();
}
