// Whether a text names a file, however loosely: a notice must not be wrong.
const WORD = /[\p{L}\p{N}_]+(?:-[\p{L}\p{N}_]+)*/gu;
const ONE_WORD = new RegExp(`^${WORD.source}$`, 'u');
/** `forms/`, `forms/*.md` and `forms/<name>.md` stand for all of a folder, and `forms/tax.md` does not. */
const WHOLE_FOLDER = /(?<![\p{L}\p{N}_-])([\p{L}\p{N}_-]+)\/(?![\p{L}\p{N}_-]+(?![\p{L}\p{N}_*<{$[-]))/gu;

const fold = (text: string) => text.normalize('NFC').toLowerCase();

/** The test takes a path from the skill's folder. */
export function namedIn(original: string): (path: string) => boolean {
  const text = fold(original);
  const words = new Set(text.match(WORD));
  const folders = new Set(Array.from(text.matchAll(WHOLE_FOLDER), ([, name]) => name));
  return (path) => {
    const above = fold(path).split('/');
    const stem = (above.pop() ?? '').replace(/\.[^.]*$/, '');
    return above.some((name) => folders.has(name)) || (ONE_WORD.test(stem) ? words.has(stem) : text.includes(stem));
  };
}
