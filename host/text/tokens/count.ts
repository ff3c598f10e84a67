// Exact cl100k_base counts. The vocabulary comes from gpt-tokenizer and the tests compare with it, but the library
// is not run: loading it takes longer than counting a whole repository does here.
import { readFileSync } from 'node:fs';
import { once } from '../../../sdk/internal/values.ts';
import { distPath } from '../../package-info.ts';
import { countMerged } from './merge.ts';
import { classifyBytes, endOfPiece } from './pieces.ts';
import { LONGEST_RECENT, recentCount } from './recent.ts';
import { NO_RANK, Vocabulary } from './vocabulary.ts';

const vocabulary = once(() => new Vocabulary(readFileSync(distPath('cl100k_base.bin'))));

/** `recentCount` reads this far past the start of a piece. */
const PADDING = LONGEST_RECENT + 1;

/** Long words and rules such as `-----` come again and again too. */
const longPieces = new Map<string, number>();
const MAX_REMEMBERED = 100_000;
const LONGEST_REMEMBERED = 100;

/** Special tokens such as `<|endoftext|>` are counted as the text that they are. */
export function countTokens(text: string): number {
  const padded = Buffer.allocUnsafe(Buffer.byteLength(text) + PADDING);
  const bytes = padded.subarray(0, padded.write(text));
  const view = new DataView(padded.buffer, padded.byteOffset, padded.length);
  const classes = classifyBytes(bytes);
  let count = 0;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = endOfPiece(bytes, classes, start);
    if (end - start === 1) count++;
    else if (end - start <= LONGEST_RECENT) count += recentCount(bytes, view, start, end, countPiece);
    else count += countLong(bytes, start, end);
  }
  return count;
}

function countPiece(bytes: Buffer, start: number, end: number): number {
  const ranks = vocabulary();
  return ranks.rankOf(bytes, start, end) === NO_RANK ? countMerged(bytes, start, end, ranks) : 1;
}

function countLong(bytes: Buffer, start: number, end: number): number {
  if (end - start > LONGEST_REMEMBERED) return countPiece(bytes, start, end);
  const piece = bytes.toString('latin1', start, end);
  const count = longPieces.get(piece) ?? countPiece(bytes, start, end);
  if (longPieces.size >= MAX_REMEMBERED) longPieces.clear();
  longPieces.set(piece, count);
  return count;
}
