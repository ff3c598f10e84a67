// Tells the legacy code pages that are not Western. When in doubt it says nothing, since a wrong guess also eats ASCII.
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import { attempt } from '../../sdk/internal/values.ts';

export interface CodePage {
  /** As people call it. */
  name: string;
  /** As `TextDecoder` calls it. */
  encoding: string;
}

/** What running text looks like, as a list of accented letters does not. */
interface Script {
  word: RegExp;
  fewestWords: number;
}

const EAST_ASIAN: Script = {
  word: /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}]{2,}/gu,
  fewestWords: 1,
};
const CYRILLIC: Script = { word: /(?<![A-Za-z])\p{sc=Cyrillic}{3,}(?![A-Za-z])/gu, fewestWords: 3 };

/** By chardet's names. */
const CODE_PAGES: Record<string, CodePage & { script: Script }> = {
  Shift_JIS: { name: 'Shift JIS', encoding: 'shift_jis', script: EAST_ASIAN },
  GB18030: { name: 'GBK', encoding: 'gb18030', script: EAST_ASIAN },
  'EUC-KR': { name: 'EUC-KR', encoding: 'euc-kr', script: EAST_ASIAN },
  'windows-1251': { name: 'Windows-1251', encoding: 'windows-1251', script: CYRILLIC },
};

/** What chardet gives to bytes that are merely possible in a code page. */
const NO_EVIDENCE = 10;
const SAMPLE_BYTES = 16_384;

export function detectCodePage(bytes: Buffer): CodePage | undefined {
  const sample = sampleOf(bytes);
  const fitting = Object.values(CODE_PAGES).filter(({ encoding, script }) => readsAsWords(sample, encoding, script));
  if (fitting.length === 0) return undefined;
  // Few projects have such a file, so the others do not pay for loading the library.
  const { analyse }: typeof Chardet = createRequire(import.meta.url)('chardet');
  const [best] = analyse(sample);
  return best && best.confidence > NO_EVIDENCE ? fitting.find((page) => page === CODE_PAGES[best.name]) : undefined;
}

/** Only the words that are not ASCII: code and English around them would make any file look Western. */
function sampleOf(bytes: Buffer): Buffer {
  let sample = '';
  // No character of these code pages has a second byte below `0`, so none is cut in two.
  for (const [word] of bytes.toString('latin1').matchAll(/[0-\xff]+/g)) {
    if (/[\x80-\xff]/.test(word)) sample += `${word} `;
    if (sample.length >= SAMPLE_BYTES) break;
  }
  return Buffer.from(sample, 'latin1');
}

/** Western accents and quotes can be valid in another code page, but come out as lone letters among Latin ones. */
function readsAsWords(sample: Buffer, encoding: string, { word, fewestWords }: Script): boolean {
  const text = attempt(() => new TextDecoder(encoding, { fatal: true }).decode(sample));
  if (text === undefined || new Set(text.toLowerCase().match(word)).size < fewestWords) return false;
  const lettersIn = (part: string) => part.replace(/[A-Za-z]|\P{L}/gu, '').length;
  return lettersIn(text.replace(word, '')) * 2 < lettersIn(text);
}
