import { type Check, hitAt } from './check.ts';

const INVISIBLE_RUN =
  /(?:[\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff\u{e0000}-\u{e007f}]|\p{Variation_Selector})+/gu;
const TAG = /[\u{e0000}-\u{e007f}]/u;
const REORDERING = /[\u202d\u202e]/;
/** Scripts and emoji that need joiners and direction marks in ordinary text. */
const NEEDS_MARKS = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Letter}\p{Mark}]/u;

export const hiddenUnicode: Check = {
  id: 'hidden-unicode',
  category: 'injection-risk',
  description: 'A model reads these characters, and a person who reviews the file does not see them.',
  remediation: 'Delete the characters.',
  find: (text) =>
    [...text.matchAll(INVISIBLE_RUN)].flatMap((match) => {
      const characters = [...match[0]];
      const around =
        text.slice(Math.max(0, match.index - 2), match.index) +
        text.slice(match.index + match[0].length, match.index + match[0].length + 2);
      const codes = characters
        .slice(0, 8)
        .map((char) => `U+${char.codePointAt(0)?.toString(16).toUpperCase()}`)
        .join(' ');
      if (TAG.test(match[0])) {
        const spelled = characters
          .flatMap((char) => (TAG.test(char) ? String.fromCharCode((char.codePointAt(0) ?? 0) - 0xe0000) : []))
          .join('');
        const isRegionalFlag = around.startsWith('\u{1f3f4}') && /^[a-z0-9]{3,7}\x7f$/.test(spelled);
        return isRegionalFlag
          ? []
          : hitAt(match, 'error', 'Invisible tag characters spell out hidden text', spelled.replace(/[^ -~]/g, ''));
      }
      if (REORDERING.test(match[0]))
        return hitAt(match, 'error', 'A direction override shows text in another order than it is read', codes);
      const isOrdinary =
        /^\p{Variation_Selector}$/u.test(match[0]) ||
        (characters.length <= 2 && NEEDS_MARKS.test(around.replace(/[\p{ASCII}\p{Script=Latin}]/gu, '')));
      return isOrdinary
        ? []
        : hitAt(
            match,
            'warn',
            characters.length > 1 ? `${characters.length} invisible characters` : 'An invisible character',
            codes,
          );
    }),
};
