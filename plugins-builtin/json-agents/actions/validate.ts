import { defineAction } from 'skill-map-host/sdk';
import { KIND } from '../manifest.ts';
import { orRefused, Refusal } from '../refusal.ts';
import type { Reports } from '../reports.ts';
import { readSource } from '../source.ts';
import { checkDocument, guessType, isDocumentType, isError, toIssues } from '../validation.ts';

export default defineAction({
  id: 'validate',
  version: '1.0.0',
  description: 'Checks a manifest, a standard capability or a message envelope.',
  mode: 'deterministic',
  reportSchemaRef: 'schemas/report.json',
  precondition: { kind: [KIND] },
  run: ({ node, body, args }) =>
    orRefused((): Reports['validate'] => {
      const source = readSource(node.path, body);
      const type = args.type ?? guessType(source);
      if (!isDocumentType(type))
        throw new Refusal('usage', `There is no type \`${type}\`.`, 'Use manifest, capability or envelope.');
      const findings = checkDocument(source, type);
      return {
        type,
        valid: !findings.some(isError),
        schemaValid: source.value !== undefined && !findings.some(({ rule }) => rule === 'agents-schema'),
        issues: toIssues(source, findings),
      };
    }),
});
