import { distance } from 'fastest-levenshtein';
import { defineRule, normalizeTrigger, type ReportedIssue } from 'skill-map-host/sdk';

/** Short names, such as `/add` and `/ads`, are one letter apart by chance. */
const SHORTEST_NAME = 6;

export default defineRule({
  id: 'lookalike-names',
  version: '1.0.0',
  description: 'Reports two nodes whose names are one letter apart, so that a typo calls the wrong one.',
  evaluate({ names }) {
    const candidates = names
      // Numbers tell versions and steps apart on purpose.
      .map((entry) => ({ ...entry, plain: normalizeTrigger(entry.name).replace(/\d+/g, '') }))
      .filter(({ plain }) => plain.length >= SHORTEST_NAME)
      .sort((a, b) => a.plain.length - b.plain.length || (a.path < b.path ? -1 : 1));
    const issues: ReportedIssue[] = [];
    for (const [index, one] of candidates.entries()) {
      for (const other of candidates.slice(index + 1)) {
        if (other.plain.length > one.plain.length + 1) break;
        const areRivals = one.path !== other.path && one.scope === other.scope && one.name[0] === other.name[0];
        if (!areRivals || distance(one.plain, other.plain) !== 1) continue;
        const message = `${other.name} is one letter away from ${one.name}`;
        issues.push({ nodeIds: [other.path, one.path], message, fix: { summary: 'Rename one of them.' } });
      }
    }
    return issues;
  },
});
