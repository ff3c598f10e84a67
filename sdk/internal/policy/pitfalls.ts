// Comparisons that parse and can never be true. In a `deny`, one would leave a door open without a word.
import type { Comparison, Expression } from './syntax.ts';

export function comparisonsIn(expression: Expression): Comparison[] {
  if (expression.type === 'comparison') return [expression];
  if (expression.type === 'literal') return [];
  return expression.type === 'not' ? comparisonsIn(expression.operand) : expression.operands.flatMap(comparisonsIn);
}

export function pitfallsIn(expression: Expression): string[] {
  return comparisonsIn(expression).flatMap((comparison) => pitfallOf(comparison) ?? []);
}

function pitfallOf({ path, operator, value }: Comparison): string | undefined {
  const never = (without: string) => `\`${operator}\` is never true without ${without} on its right`;
  if (operator === '!=' && value === null)
    return `\`!= null\` is never true; write \`not (${path.join('.')} == null)\``;
  if (operator.endsWith('in') && !Array.isArray(value)) return never('a list');
  if (/~|_with/.test(operator) && typeof value !== 'string') return never('a string');
  if (/[<>]/.test(operator) && typeof value === 'object') return never('a number, a string or a boolean');
  return undefined;
}
