import { distance } from 'fastest-levenshtein';

const LONGEST_WORD = 200;

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: Iterable<string>, allowed = typosAllowed(word)): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = allowed + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const lower = candidate.toLowerCase();
    const edits = distance(wanted, lower);
    const typos = edits === 2 && isSwap(wanted, lower) ? 1 : edits;
    if (typos < bestDistance) [best, bestDistance] = [candidate, typos];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const suggestion = nearest(word, candidates);
  return suggestion && `Did you mean \`${suggestion}\`?`;
}

function typosAllowed(word: string): number {
  return Math.min(4, Math.max(1, Math.floor(word.length / 3)));
}

function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}
