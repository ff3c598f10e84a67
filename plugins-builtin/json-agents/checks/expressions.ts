import { parseExpression } from '../../../sdk/internal/policy/parse.ts';
import { pitfallsIn } from '../../../sdk/internal/policy/pitfalls.ts';
import { ExpressionError } from '../../../sdk/internal/policy/syntax.ts';
import type { Finding } from '../finding.ts';
import { column } from '../manifest.ts';

export function checkExpressions(manifest: unknown): Finding[] {
  const written = [...column(manifest, ['policies'], 'where'), ...column(manifest, ['graph', 'edges'], 'condition')];
  return written.flatMap(({ text, keys }): Finding[] => {
    const expression = parseExpression(text);
    if (expression instanceof ExpressionError)
      return [
        { rule: 'agents-expression', keys, message: `\`${keys.join('.')}\` does not parse: ${expression.message}` },
      ];
    return pitfallsIn(expression).map((message) => ({ rule: 'agents-never-true', keys, message }));
  });
}
