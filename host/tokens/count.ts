// Exact cl100k_base counts. The vocabulary comes from gpt-tokenizer and the tests compare with it, but the library
// is not run: loading it takes longer than counting a whole repository does here.
import { readFileSync } from 'node:fs';
import { once } from '../../sdk/internal/values.ts';
import { distPath } from '../package-info.ts';
import { countMerged } from './merge.ts';
import { classifyBytes, endOfPiece } from './pieces.ts';
import { NO_RANK, Vocabulary } from './vocabulary.ts';

const vocabulary = once(() => new Vocabulary(readFileSync(distPath('cl100k_base.bin'))));

/** Words that take several tokens come again and again. */
const merged = new Map<string, number>();
const MAX_REMEMBERED = 100_000;
const LONGEST_REMEMBERED = 100;

/** Special tokens such as `<|endoftext|>` are counted as the text that they are. */
export function countTokens(text: string): number {
  const ranks = vocabulary();
  const bytes = Buffer.from(text);
  const classes = classifyBytes(bytes);
  let count = 0;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = endOfPiece(bytes, classes, start);
    count +=
      end - start === 1 || ranks.rankOf(bytes, start, end) !== NO_RANK ? 1 : countUnknown(bytes, start, end, ranks);
  }
  return count;
}

function countUnknown(bytes: Buffer, start: number, end: number, ranks: Vocabulary): number {
  if (end - start > LONGEST_REMEMBERED) return countMerged(bytes, start, end, ranks);
  const piece = bytes.toString('latin1', start, end);
  let count = merged.get(piece);
  if (count === undefined) {
    count = countMerged(bytes, start, end, ranks);
    if (merged.size >= MAX_REMEMBERED) merged.clear();
    merged.set(piece, count);
  }
  return count;
}
