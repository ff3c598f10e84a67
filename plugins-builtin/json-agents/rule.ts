import { defineRule, type ReportedIssue } from 'skill-map-host/sdk';
import { checkReferences } from './checks/references.ts';
import { EXPLANATIONS } from './explanations.ts';
import { SEVERITIES } from './finding.ts';
import { KIND } from './manifest.ts';
import { namesOf } from './names.ts';
import { readSource } from './source.ts';
import { checkDocument, toIssues } from './validation.ts';

export default defineRule({
  id: 'manifests',
  version: '1.0.0',
  description: 'A JSON Agents manifest breaks its schema or the specification.',
  emitsRuleIds: ['agents-schema', ...Object.keys(SEVERITIES).filter((id) => id !== 'agents-schema')],
  defaultSeverity: 'error',
  explanations: EXPLANATIONS,
  consumes: 'nodes',
  applicableKinds: [KIND],
  async evaluate({ nodes, readBody }) {
    const manifests = nodes.filter(({ kind }) => kind === KIND);
    const byName = new Map(
      manifests.flatMap(({ frontmatter }) => namesOf(frontmatter).map((name) => [name, frontmatter])),
    );
    const issues: ReportedIssue[] = [];
    for (const { path } of manifests) {
      const source = readSource(path, await readBody(path));
      issues.push(
        ...toIssues(source, [...checkDocument(source, 'manifest'), ...checkReferences(source.value, byName)]),
      );
    }
    return issues;
  },
});
