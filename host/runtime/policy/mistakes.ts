import { conditionOf } from '../../../sdk/internal/policy/decide.ts';
import { comparisonsIn, pitfallsIn } from '../../../sdk/internal/policy/pitfalls.ts';
import { ExpressionError } from '../../../sdk/internal/policy/syntax.ts';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Policy } from '../../../spec/index.ts';
import { VARIABLES } from './context.ts';

/** Why a policy will not do what its author meant. A misspelled variable is null, so its `deny` would never match. */
export function mistakesIn(policy: Policy): string[] {
  const condition = conditionOf(policy);
  if (condition instanceof ExpressionError)
    return [`it does not parse, so every ${policy.action} is denied: ${condition.message}`];
  const known = VARIABLES[policy.action];
  const unknown = comparisonsIn(condition)
    .map(({ path }) => path.filter((key) => typeof key === 'string').join('.'))
    .filter((name) => !known.includes(name))
    .map((name) => `${policy.action} has no \`${name}\`, so it is null. ${didYouMean(name, known) ?? ''}`.trimEnd());
  return [...unknown, ...pitfallsIn(condition)];
}
