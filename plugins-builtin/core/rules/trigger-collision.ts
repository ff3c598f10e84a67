import { defineRule, normalizeTrigger, type ReportedIssue } from 'skill-map-host/sdk';
import { isSpecimen } from '../../shared/specimens.ts';

export default defineRule({
  id: 'trigger-collision',
  version: '1.0.0',
  description: 'Two nodes answer to the same name in the same place, so one hides the other.',
  defaultSeverity: 'error',
  evaluate({ names, nodes }) {
    const kinds = new Map(nodes.map(({ path, kind }) => [path, kind]));
    // A plugin's part has its bare name only if that is free.
    const inFull = new Set(
      names
        .filter(({ name }) => name.includes(':'))
        .map(({ path, name }) => `${path}\n${name.replace(/^(.)[^:]*:/, '$1')}`),
    );
    const groups = Map.groupBy(
      names.filter(({ path, name }) => !isSpecimen(path) && !inFull.has(`${path}\n${name}`)),
      ({ provider, scope, name }) => `${provider}\n${scope}\n${normalizeTrigger(name)}`,
    );
    // Nodes that share several names, such as `/x` and `/plugin:x`, are one problem.
    const issues = new Map<string, ReportedIssue>();
    for (const group of groups.values()) {
      const nodeIds = [...new Set(group.map(({ path }) => path))];
      const name = group[0]?.name ?? '';
      if (nodeIds.length < 2 || issues.has(nodeIds.join('\n'))) continue;
      const others = nodeIds.slice(1, 4).join(', ') + (nodeIds.length > 4 ? ` and ${nodeIds.length - 4} more` : '');
      // A plugin often wraps its skill in a command of the same name, on purpose.
      const isWrapper =
        name.includes(':') &&
        nodeIds
          .map((path) => kinds.get(path))
          .sort()
          .join() === 'command,skill';
      issues.set(nodeIds.join('\n'), {
        ...(isWrapper && { severity: 'info' }),
        nodeIds,
        message: `${name} is also the name of ${others}`,
        fix: { summary: 'Rename one.' },
        data: { name, normalizedTrigger: normalizeTrigger(name), field: 'name' },
      });
    }
    return [...issues.values()];
  },
});
