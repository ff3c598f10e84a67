import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluateExpression } from '../../sdk/internal/policy/evaluate.ts';
import { parseExpression } from '../../sdk/internal/policy/parse.ts';
import { ExpressionError, OPERATORS } from '../../sdk/internal/policy/syntax.ts';
import { quote } from '../../sdk/internal/policy/tokenize.ts';
import { APPENDIX_B } from './appendix-b.ts';

function holds(source, context = {}) {
  const expression = parseExpression(source);
  if (expression instanceof ExpressionError) throw expression;
  return evaluateExpression(expression, context);
}

test.each(APPENDIX_B)('%s', (source, yes, no) => {
  expect([holds(source, yes), holds(source, no)]).toEqual([true, false]);
});

describe('semantics', () => {
  const context = { n: 5, s: 'oolong', yes: true, none: null, list: ['a', 2], map: { 'a-b': [{ in: 1 }] }, q: "it's" };

  test.each([
    'true || false && false',
    'true or false and false',
    'not false && true',
    'not n == 4 && n == 5',
    'not not true',
    'missing == null && none == null && s.deeper.still == null && list[9] == null',
    'missing in [null] && n in [4, 5.0] && n not in []',
    "s > 'a' && s < 'p' && yes > false && n > -5.5",
    "list == ['a', 2] && list != ['a'] && list[1] == 2 && list contains 'a'",
    "map['a-b'][0].in == 1",
    "q == 'it\\'s'",
    'constructor == null && s.length == null && list.length == null',
    "s ~ '(?i)^OOL' && s ~ '\\w+g$'",
  ])('true: %s', (source) => expect(holds(source, context)).toBe(true));

  test.each([
    '(true || false) && false',
    'not true && false',
    "s == 'Oolong'",
    "n == '5'",
    "n != '5'",
    "n >= '5'",
    'yes == 1',
    "n ~ '5'",
    "n !~ '6'",
    "n not in ['5']",
    "s in 'oolong'",
    "map contains 'a-b'",
    's != null',
    'missing != null',
    'missing >= null',
    ...OPERATORS.map((operator) => `missing ${operator} ${operator.endsWith('in') ? "['x']" : "'x'"}`),
  ])('false: %s', (source) => expect(holds(source, context)).toBe(false));

  test('the right side is not read once the left decides', () => {
    const trapped = Object.defineProperty({}, 'trap', { get: () => expect.unreachable() });
    expect([holds('false && trap == 1', trapped), holds('true || trap == 1', trapped)]).toEqual([false, true]);
  });

  test('a pattern that makes a backtracking engine hang takes linear time', () => {
    const started = performance.now();
    expect(holds("s ~ '^(a+)+$'", { s: `${'a'.repeat(100_000)}!` })).toBe(false);
    expect(performance.now() - started).toBeLessThan(5000);
  });

  test('ten levels are allowed, and a long chain is one level', () => {
    expect(holds(`${'('.repeat(10)}true${')'.repeat(10)}`)).toBe(true);
    expect(holds(Array(1000).fill('true').join(' && '))).toBe(true);
  });
});

test.each([
  ['', 1, 'expected a variable but found the end'],
  ['a', 2, 'expected an operator'],
  ['a = 1', 3, '`==`'],
  ['a === 1', 5, '`==`'],
  ['a == "x"', 6, 'single quotes'],
  ["a == 'x", 6, 'never closed'],
  ['a == b', 6, 'found `b`'],
  ['a == 1 b == 2', 8, '`&&`'],
  ['a == 1 & b == 2', 8, 'doubled'],
  ['(a == 1', 8, 'expected `)`'],
  ['a not 1', 7, 'expected `in`'],
  ['a in [1,]', 9, 'found `]`'],
  ['a[-1] == 1', 3, 'an index'],
  ['length(a) > 1', 7, 'expected an operator'],
  ["false && a ~ '('", 14, 'pattern is not valid'],
  ["a ~ '(x)\\1'", 5, 'pattern is not valid'],
  [`a ~ '${'x{1000}'.repeat(3)}'`, 5, 'repeats too much'],
  [`${'('.repeat(11)}true${')'.repeat(11)}`, 11, 'more than 10 deep'],
  [`${'not '.repeat(11)}true`, 41, 'more than 10 deep'],
  [`a in ${'['.repeat(11)}`, 16, 'more than 10 deep'],
])('%s is refused at %i', (source, position, reason) => {
  expect(parseExpression(source)).toMatchObject({ position, message: expect.stringContaining(reason) });
});

describe('seeded fuzz', () => {
  const pieces = [
    ...OPERATORS,
    ...`a b.c [ ] [0] ( ) , . ' \\ not and or && || true null -1 2.5 'x' '(a*)*' '['`.split(' '),
  ];
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 30 });
  const comparison = fc
    .tuple(
      fc.constantFrom('a', 'b.c', 'a[0]'),
      fc.constantFrom(...OPERATORS),
      fc.constantFrom('1', "'x'", 'null', "[1, 'x']"),
    )
    .map((parts) => parts.join(' '));
  const valid = fc
    .array(fc.tuple(comparison, fc.constantFrom('&&', 'or')), { minLength: 1, maxLength: 4 })
    .map((terms) => [...terms.map(([term, joiner]) => `(${term}) ${joiner}`), 'true'].join(' '));
  const sources = fc.oneof(
    fc.string({ unit: 'binary' }),
    soup.map((parts) => parts.join(' ')),
    soup.map((parts) => parts.join('')),
    valid,
    fc
      .tuple(valid, fc.nat(60), fc.nat(3), fc.constantFrom(...pieces))
      .map(([text, at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut)),
    fc.string({ unit: fc.constantFrom(...'ab()[]{}*+?|^$\\.,19') }).map((pattern) => `a ~ ${quote(pattern)}`),
    fc.tuple(fc.constantFrom(...pieces), fc.nat(20_000)).map(([piece, count]) => piece.repeat(count)),
  );

  test('any text gives a verdict or an error with a place, and soon', async () => {
    const seen = { parsed: 0, refused: 0, slowestMs: 0 };
    const context = fc.record({ a: fc.jsonValue({ maxDepth: 1 }), b: fc.record({ c: fc.string() }) });
    await fc.assert(
      fc.property(sources, context, (source, values) => {
        const started = performance.now();
        const result = parseExpression(source);
        const isError = result instanceof ExpressionError;
        const isSound = isError
          ? result.position >= 1 && result.position <= source.length + 1
          : typeof evaluateExpression(result, values) === 'boolean';
        seen[isError ? 'refused' : 'parsed']++;
        seen.slowestMs = Math.max(seen.slowestMs, performance.now() - started);
        return isSound;
      }),
      { seed: 8, numRuns: 10_000 },
    );
    expect(Math.min(seen.parsed, seen.refused)).toBeGreaterThan(1500);
    expect(seen.slowestMs).toBeLessThan(2000);
  });

  test('any string can be quoted', async () => {
    const text = fc.string({ unit: fc.constantFrom(..."a'\\\n ") });
    await fc.assert(
      fc.property(text, (s) => holds(`s == ${quote(s)}`, { s })),
      { seed: 8 },
    );
  });
});
