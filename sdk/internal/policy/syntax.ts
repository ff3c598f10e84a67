// The expression language of JSON Agents 1.0, Appendix B.
import type { RE2JS } from 're2js';

export const OPERATORS = [
  ...(['==', '!=', '>', '<', '>=', '<=', '~', '!~'] as const),
  ...(['in', 'not in', 'contains', 'starts_with', 'ends_with'] as const),
];

export type Operator = (typeof OPERATORS)[number];
export type Value = string | number | boolean | null | Value[];

export interface Comparison {
  type: 'comparison';
  path: (string | number)[];
  operator: Operator;
  value: Value;
  /** The compiled `value` of `~` and `!~`. */
  pattern?: RE2JS;
}

/** A chain of `and` or `or` is one node, so that its length adds nothing to the depth. */
export type Expression =
  | Comparison
  | { type: 'literal'; value: boolean }
  | { type: 'not'; operand: Expression }
  | { type: 'and' | 'or'; operands: Expression[] };

export const LIMITS = { depth: 10, length: 10_000, patternLength: 500, patternSteps: 2_000 };

export class ExpressionError extends Error {
  override name = 'ExpressionError';
  /** In the expression, from 1. */
  readonly position: number;

  constructor(reason: string, offset: number) {
    super(`${reason} at position ${offset + 1}`);
    this.position = offset + 1;
  }
}
