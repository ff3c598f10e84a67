import { isRecord, valueAt } from '../values.ts';
import type { Comparison, Expression, Operator, Value } from './syntax.ts';

export function evaluateExpression(expression: Expression, context: unknown): boolean {
  const holds = (operand: Expression) => evaluateExpression(operand, context);
  switch (expression.type) {
    case 'literal':
      return expression.value;
    case 'not':
      return !holds(expression.operand);
    case 'and':
      return expression.operands.every(holds);
    case 'or':
      return expression.operands.some(holds);
    case 'comparison':
      return TESTS[expression.operator](lookUp(context, expression.path), expression);
  }
}

/** Names reach into objects and indexes into lists. Whatever is not there is null. */
function lookUp(context: unknown, path: Comparison['path']): unknown {
  let value = context;
  for (const key of path) {
    const fits = typeof key === 'number' ? Array.isArray(value) : isRecord(value);
    value = fits ? valueAt(value, [key]) : undefined;
  }
  return value ?? null;
}

type Test = (found: unknown, comparison: Comparison) => boolean;
type Ordered = string | number | boolean;

const typeOf = (value: unknown) => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);

function equals(found: unknown, value: Value): boolean {
  if (!Array.isArray(found) || !Array.isArray(value)) return found === value;
  return found.length === value.length && value.every((item, index) => equals(found[index], item));
}

const differs = (found: unknown, value: Value) => typeOf(found) === typeOf(value) && !equals(found, value);

function ordering(test: (found: Ordered, value: Ordered) => boolean): Test {
  return (found, { value }) =>
    typeof value !== 'object' && typeof found === typeof value && test(found as Ordered, value);
}

function onText(test: (found: string, value: string) => boolean): Test {
  return (found, { value }) => typeof found === 'string' && typeof value === 'string' && test(found, value);
}

const hasSubstring = onText((found, value) => found.includes(value));

/** Values of different types, null among them, make every test false: the negative ones too. */
const TESTS: Record<Operator, Test> = {
  '==': (found, { value }) => equals(found, value),
  '!=': (found, { value }) => differs(found, value),
  '>': ordering((found, value) => found > value),
  '<': ordering((found, value) => found < value),
  '>=': ordering((found, value) => found >= value),
  '<=': ordering((found, value) => found <= value),
  '~': (found, { pattern }) => typeof found === 'string' && pattern?.test(found) === true,
  '!~': (found, { pattern }) => typeof found === 'string' && pattern?.test(found) === false,
  in: (found, { value }) => Array.isArray(value) && value.some((item) => equals(found, item)),
  'not in': (found, { value }) =>
    Array.isArray(value) &&
    !value.some((item) => equals(found, item)) &&
    (value.length === 0 ? found !== null : value.some((item) => differs(found, item))),
  contains: (found, comparison) =>
    Array.isArray(found) ? found.some((item) => equals(item, comparison.value)) : hasSubstring(found, comparison),
  starts_with: onText((found, value) => found.startsWith(value)),
  ends_with: onText((found, value) => found.endsWith(value)),
};
