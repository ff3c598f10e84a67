import { RE2JS, RE2JSSyntaxException } from 're2js';
import { messageOf } from '../values.ts';
import {
  type Comparison,
  type Expression,
  ExpressionError,
  LIMITS,
  OPERATORS,
  type Operator,
  type Value,
} from './syntax.ts';
import { type Token, tokenize, unquote } from './tokenize.ts';

const CONSTANTS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** An error is a result like any other, so that no caller can forget to fail closed. */
export function parseExpression(source: string): Expression | ExpressionError {
  if (source.length > LIMITS.length)
    return new ExpressionError(`the limit of ${LIMITS.length} characters is passed`, LIMITS.length);
  try {
    return new Parser(source).parse();
  } catch (error) {
    if (error instanceof ExpressionError) return error;
    throw error;
  }
}

/** Recursive descent, from the loosest operator to the tightest. */
class Parser {
  readonly #tokens: Token[];
  readonly #end: Token;
  #index = 0;
  #depth = 0;

  constructor(source: string) {
    this.#tokens = tokenize(source);
    this.#end = { type: 'end', text: '', offset: source.length };
  }

  parse(): Expression {
    const expression = this.#or();
    return this.#next.type === 'end' ? expression : this.#fail('`&&`, `||` or the end');
  }

  #or(): Expression {
    return this.#chain('or', '||', () => this.#chain('and', '&&', () => this.#operand()));
  }

  #chain(type: 'and' | 'or', symbol: string, operand: () => Expression): Expression {
    const first = operand();
    const operands = [first];
    while (this.#accept(type) || this.#accept(symbol)) operands.push(operand());
    return operands.length > 1 ? { type, operands } : first;
  }

  #operand(): Expression {
    if (this.#next.text === 'not') return this.#nested(() => ({ type: 'not', operand: this.#operand() }));
    if (this.#next.text === '(') return this.#nested(() => this.#closed(this.#or(), ')'));
    if (this.#accept('true')) return { type: 'literal', value: true };
    if (this.#accept('false')) return { type: 'literal', value: false };
    return this.#comparison();
  }

  #comparison(): Comparison {
    const path = this.#path();
    const operator = this.#operator();
    const { offset } = this.#next;
    const value = this.#value();
    const isPattern = operator.endsWith('~') && typeof value === 'string';
    return { type: 'comparison', path, operator, value, ...(isPattern && { pattern: compile(value, offset) }) };
  }

  #path(): Comparison['path'] {
    if (['null', 'and', 'or'].includes(this.#next.text)) this.#fail('a variable');
    const path: Comparison['path'] = [this.#word('a variable')];
    for (;;) {
      if (this.#accept('.')) path.push(this.#word('a field name'));
      else if (this.#accept('[')) path.push(this.#closed(this.#key(), ']'));
      else return path;
    }
  }

  #key(): string | number {
    if (this.#next.type === 'string') return unquote(this.#take());
    return /^\d+$/.test(this.#next.text) ? Number(this.#take().text) : this.#fail('an index or a quoted key');
  }

  #operator(): Operator {
    if (this.#accept('not')) return this.#closed('not in', 'in');
    return OPERATORS.find((operator) => this.#accept(operator)) ?? this.#fail('an operator such as `==`');
  }

  #value(): Value {
    const { type, text } = this.#next;
    if (type === 'string') return unquote(this.#take());
    if (type === 'number') return Number(this.#take().text);
    if (text === '[') return this.#nested(() => this.#list());
    if (CONSTANTS.has(text)) return CONSTANTS.get(this.#take().text) ?? null;
    return this.#fail("a 'string', a number, true, false, null or a list");
  }

  #list(): Value[] {
    const values: Value[] = [];
    if (this.#accept(']')) return values;
    do values.push(this.#value());
    while (this.#accept(','));
    return this.#closed(values, ']');
  }

  /** Takes the token that opens a level, and parses what is inside. */
  #nested<T>(inside: () => T): T {
    const { offset } = this.#take();
    if (++this.#depth > LIMITS.depth) throw new ExpressionError(`nested more than ${LIMITS.depth} deep`, offset);
    const result = inside();
    this.#depth--;
    return result;
  }

  #closed<T>(result: T, closer: string): T {
    return this.#accept(closer) ? result : this.#fail(`\`${closer}\``);
  }

  #word(role: string): string {
    return this.#next.type === 'word' ? this.#take().text : this.#fail(role);
  }

  get #next(): Token {
    return this.#tokens[this.#index] ?? this.#end;
  }

  #take(): Token {
    return this.#tokens[this.#index++] ?? this.#end;
  }

  #accept(text: string): boolean {
    const isNext = this.#next.text === text;
    if (isNext) this.#index++;
    return isNext;
  }

  #fail(expected: string): never {
    const { type, text, offset } = this.#next;
    const found = type === 'end' ? 'the end' : type === 'string' ? 'a string' : `\`${text.slice(0, 40)}\``;
    throw new ExpressionError(`expected ${expected} but found ${found}`, offset);
  }
}

/** RE2 takes time in proportion to the text and to the size of the pattern, so the size is bounded. */
function compile(source: string, offset: number): RE2JS {
  if (source.length > LIMITS.patternLength)
    throw new ExpressionError(`a pattern is longer than ${LIMITS.patternLength} characters`, offset);
  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(source);
  } catch (error) {
    const reason = error instanceof RE2JSSyntaxException ? error.getDescription() : messageOf(error);
    throw new ExpressionError(`a pattern is not valid (${reason})`, offset);
  }
  if (pattern.programSize() > LIMITS.patternSteps) throw new ExpressionError('a pattern repeats too much', offset);
  return pattern;
}
