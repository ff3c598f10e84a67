import * as fc from 'fast-check';
import { countTokens as countWithLibrary } from 'gpt-tokenizer/encoding/cl100k_base';
import { expect, test } from 'vitest';
import { countTokens } from '../../host/text/tokens/count.ts';

const expected = (text) => countWithLibrary(text, { disallowedSpecial: new Set() });

test('counts equal those of gpt-tokenizer', async () => {
  const tricky = fc.constantFrom(
    ...[' ', '  ', '\n', '\r', '\t', '\u00a0', '\u0085', '\u2003', '\u3000', '\ufeff', '\x1c', '\0'],
    ...["'", "'s", "'LL", "'Ve", "'ſ", 'r', 'e', 'the', 'Tea', 'é', '茶', 'ß', '\u0301', '\u{323b0}', '\ua7ce'],
    ...['1', '234', '٣', '½', '\u{11de0}', '.', '--', '```', '<|endoftext|>', '🍵', '─'],
  );
  const run = fc.tuple(tricky, fc.nat(300)).map(([unit, times]) => unit.repeat(times));
  const text = fc.oneof(
    fc.string({ unit: tricky, maxLength: 30 }),
    fc.string({ unit: 'binary' }),
    fc.array(run, { maxLength: 3 }).map((runs) => runs.join('')),
    fc.lorem(),
  );
  await fc.assert(
    fc.property(text, (sample) => {
      expect(countTokens(sample)).toBe(expected(sample));
    }),
    { seed: 20260104, numRuns: 20_000 },
  );
});
