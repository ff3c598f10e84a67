// Whether a text names a file, however loosely: a notice must not be wrong.
const LETTER = String.raw`[\p{L}\p{N}_]`;
const ONE_WORD = new RegExp(`^${LETTER}+(?:-${LETTER}+)*$`, 'u');
const ENDS_IN_WORD = new RegExp(`${LETTER}-?$`, 'u');
const GOES_ON = new RegExp(`^-?${LETTER}`, 'u');
const ENDS_IN_NAME = /[\p{L}\p{N}_-]$/u;
/** `forms/`, `forms/*.md` and `forms/<name>.md` stand for all of a folder, and `forms/tax.md` does not. */
const ONE_FILE = /^[\p{L}\p{N}_-]+(?![\p{L}\p{N}_*<{$[-])/u;

const fold = (text: string) => text.normalize('NFC').toLowerCase();

/** The test takes a path from the skill's folder. Few names are asked for, so each is searched for, and the text is not indexed. */
export function namedIn(original: string): (path: string) => boolean {
  const text = fold(original);
  const occurs = (piece: string, fits: (before: string, after: string) => boolean) => {
    for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1))
      if (fits(text.slice(Math.max(0, at - 3), at), text.slice(at + piece.length, at + piece.length + 200)))
        return true;
    return false;
  };
  const folders = new Map<string, boolean>();
  const isWholeFolder = (name: string) =>
    folders.getOrInsertComputed(name, () =>
      occurs(`${name}/`, (before, after) => !ENDS_IN_NAME.test(before) && !ONE_FILE.test(after)),
    );
  const isWord = (stem: string) => occurs(stem, (before, after) => !ENDS_IN_WORD.test(before) && !GOES_ON.test(after));
  return (path) => {
    const above = fold(path).split('/');
    const stem = (above.pop() ?? '').replace(/\.[^.]*$/, '');
    return above.some(isWholeFolder) || (ONE_WORD.test(stem) ? isWord(stem) : text.includes(stem));
  };
}
