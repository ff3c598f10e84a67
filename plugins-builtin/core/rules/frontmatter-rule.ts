import { defineRule, type FrontmatterProblem, type Rule } from 'skill-map-host/sdk';
import { isSpecimen } from '../../shared/specimens.ts';

/** The host and the providers find these problems while they read a file; a rule for each type lets users treat them apart. */
export function frontmatterRule(id: string, type: FrontmatterProblem['type'], description: string): Rule {
  return defineRule({
    id,
    version: '1.0.0',
    description,
    defaultSeverity: 'warn',
    evaluate: (ctx) =>
      ctx.frontmatterProblems
        .filter((problem) => problem.type === type)
        .map(({ path, message, fix, line, column, field, severity, detail }) => ({
          ...(severity && { severity }),
          ...(isSpecimen(path) && { severity: 'info' as const }),
          ...(detail && { detail }),
          nodeIds: [path],
          message: fix ? `${message}. ${fix}` : message,
          data: { line, column, field },
        })),
  });
}
