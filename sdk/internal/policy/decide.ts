import { evaluateExpression } from './evaluate.ts';
import { parseExpression } from './parse.ts';
import { type Expression, ExpressionError } from './syntax.ts';

export interface PolicyRule {
  id: string;
  description?: string;
  effect: 'allow' | 'deny' | 'audit' | 'notify';
  action: string;
  where?: string;
}

export interface Decision<P extends PolicyRule> {
  /** In the order written. One that does not parse counts as a match. */
  matched: P[];
  /** Why the action may not happen, naming the policy. Absent when it may. */
  refusal?: string | undefined;
}

const conditions = new WeakMap<PolicyRule, Expression | ExpressionError>();

export function conditionOf(policy: PolicyRule): Expression | ExpressionError {
  const condition = conditions.get(policy) ?? parseExpression(policy.where ?? 'true');
  conditions.set(policy, condition);
  return condition;
}

/** `deny` wins, and so does a policy that does not parse. Where an action has `allow` policies, one must match. */
export function decide<P extends PolicyRule>(policies: P[], action: string, context: unknown): Decision<P> {
  const relevant = policies.filter((policy) => policy.action === action);
  const matched = relevant.filter((policy) => {
    const condition = conditionOf(policy);
    return condition instanceof ExpressionError || evaluateExpression(condition, context);
  });
  return { matched, refusal: matched.map(denialBy).find(Boolean) ?? missingAllowance(relevant, matched, action) };
}

function denialBy(policy: PolicyRule): string | undefined {
  const { id, effect, action, description } = policy;
  const condition = conditionOf(policy);
  if (condition instanceof ExpressionError)
    return `policy \`${id}\` denies ${action} because its \`where\` does not parse: ${condition.message}`;
  return effect === 'deny' ? `policy \`${id}\` denies ${action}${description ? ` (${description})` : ''}` : undefined;
}

function missingAllowance(relevant: PolicyRule[], matched: PolicyRule[], action: string): string | undefined {
  const allowing = relevant.filter(({ effect }) => effect === 'allow');
  if (allowing.length === 0 || matched.some(({ effect }) => effect === 'allow')) return undefined;
  return `this ${action} is outside what policy ${allowing.map(({ id }) => `\`${id}\``).join(' or ')} allows`;
}
