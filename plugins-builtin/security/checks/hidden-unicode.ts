import { isDocumentation, type Source } from '../source.ts';
import { lineAfter, lineBefore, spanAt } from '../text/spans.ts';
import type { Check, Hit } from './check.ts';

/** By code unit, which is much faster. A lone variation selector, as after an emoji, is not worth a look. */
const MAY_HIDE = /[\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\u3164\uffa0\udb40]|[\ufe00-\ufe0f]{2}/;
const INVISIBLE_RUN =
  /(?:[\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\u3164\uffa0\u{e0000}-\u{e007f}]|\p{Variation_Selector}){1,10000}/gu;
const TAG = /[\u{e0000}-\u{e007f}]/u;
const REVERSING = /[\u202b\u202e\u2067]/;
const DIRECTION = /^[\u200e\u200f\u202a-\u202e\u2066-\u2069]+$/;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
/** Scripts and emoji that need joiners and direction marks in ordinary text. */
const NEEDS_MARKS = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Letter}\p{Mark}]/u;
/** The only flags that are drawn. Any other tags after a black flag are a message. */
const FLAG = /^gb(?:eng|sct|wls)\W$/;
/** So many in a row can carry data; fewer are left by copying from a page. */
const PAYLOAD = 8;

type Verdict = Pick<Hit, 'severity' | 'title' | 'isRemovable'> & { excerpt?: string };

export const hiddenUnicode: Check = {
  id: 'hidden-unicode',
  category: 'injection-risk',
  description: 'A model reads these characters, and a person who reviews the file does not see them.',
  remediation: 'Delete the characters.',
  find(source) {
    if (!MAY_HIDE.test(source.text)) return [];
    const hits = [...source.text.matchAll(INVISIBLE_RUN)].flatMap(({ 0: run, index }): Hit | [] => {
      const verdict = judge(source, run, index);
      if (!verdict) return [];
      const codes = [...run.slice(0, 8)].map((char) => `U+${char.codePointAt(0)?.toString(16).toUpperCase()}`);
      const hit = { offset: index, length: run.length, excerpt: codes.join(' '), ...verdict };
      if (TAG.test(run) || !spanAt(source.regions().code, index)) return hit;
      // In code it may be there on purpose.
      return { ...hit, isRemovable: false, ...(isDocumentation(source) && { severity: 'info' }) };
    });
    // A page that was copied from the web has one at every heading.
    const firstNotice = hits.find(({ severity }) => severity === 'info');
    return hits.filter((hit) => hit.severity !== 'info' || hit === firstNotice);
  },
};

function judge(source: Source, run: string, index: number): Verdict | undefined {
  const { text } = source;
  const characters = [...run];
  const before = text.slice(Math.max(0, index - 2), index);
  const after = text.slice(index + run.length, index + run.length + 2);
  if (TAG.test(run)) {
    const tags = characters.filter((char) => TAG.test(char));
    const spelled = tags.map((char) => String.fromCharCode((char.codePointAt(0) ?? 0) - 0xe0000)).join('');
    const isAfterFlag = before === '\u{1f3f4}';
    if (isAfterFlag && FLAG.test(spelled) && characters.length < PAYLOAD) return undefined;
    const excerpt = spelled.replace(/[^ -~]/g, '');
    const isRemovable = !isAfterFlag && tags.length === characters.length;
    return { severity: 'error', title: 'Invisible tag characters spell out hidden text', excerpt, isRemovable };
  }
  if (characters.length >= PAYLOAD && new Set(characters).size > 1)
    return { severity: 'warn', title: 'A run of invisible characters can carry hidden text' };
  if (/[\u202a-\u202e\u2066-\u2069]/.test(run)) return judgeDirection(source, run, index);
  if (isOrdinary(run, before, after) || (DIRECTION.test(run) && isInRightToLeft(text, index))) return undefined;
  // German and others part a ligature with a non-joiner.
  const splitsWord = /[a-z]$/i.test(before) && /^[a-z]/i.test(after) && !(run === '\u200c' && before.endsWith('f'));
  return splitsWord
    ? { severity: 'warn', title: 'An invisible character splits a word', isRemovable: true }
    : { severity: 'info', title: 'The file has a stray invisible character, first here' };
}

function judgeDirection({ text, form }: Source, run: string, index: number): Verdict | undefined {
  const isRightToLeft = isInRightToLeft(text, index);
  const title = 'A direction control shows text in another order than it is read';
  const isRemovable = !isRightToLeft && DIRECTION.test(run);
  // Right-to-left prose has no need to reverse Latin letters.
  const reversesLatin = run.includes('\u202e') && /^[^\u202c]{0,40}[a-z]/i.test(lineAfter(text, index + run.length));
  if (reversesLatin) return { severity: 'error', title, isRemovable };
  if (isRightToLeft) return undefined;
  // Left-to-right controls come with a telephone number or a path that was pasted, and move nothing in prose.
  if (REVERSING.test(run) || (form !== 'prose' && /[\u202a\u202d\u2066\u2068]/.test(run)))
    return { severity: 'warn', title, isRemovable };
  return { severity: 'info', title: 'A direction control has no right-to-left text to act on' };
}

function isInRightToLeft(text: string, index: number): boolean {
  return RIGHT_TO_LEFT.test(lineBefore(text, index) + lineAfter(text, index));
}

function isOrdinary(run: string, before: string, after: string): boolean {
  if (/^\p{Variation_Selector}$/u.test(run)) return run.length === 1 || /\p{Script=Han}$/u.test(before);
  const neighbours = (before + after).replace(/[\p{ASCII}\p{Script=Latin}]/gu, '');
  return run.length <= 3 && NEEDS_MARKS.test(neighbours);
}
