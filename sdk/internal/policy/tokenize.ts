import { ExpressionError } from './syntax.ts';

export interface Token {
  type: 'string' | 'number' | 'word' | 'symbol' | 'end';
  /** As written, so a string has its quotes and can never be mistaken for a keyword. */
  text: string;
  offset: number;
}

const SPACE = /\s*/y;
const PATTERNS: [Token['type'], RegExp][] = [
  ['string', /'(?:[^'\\]|\\.)*'/sy],
  ['number', /-?\d+(?:\.\d+)?/y],
  ['word', /[A-Za-z]\w*/y],
  ['symbol', /[=!<>]=|!~|&&|\|\||[<>~()[\],.]/y],
];

const SLIPS: Record<string, string> = {
  "'": 'a string is never closed',
  '"': 'strings take single quotes',
  '=': 'equality is written `==`',
  '!': 'negation is written `not`',
  '&': '`&` must be doubled',
  '|': '`|` must be doubled',
};

export function tokenize(source: string): Token[] {
  const matchAt = (pattern: RegExp, offset: number) => {
    pattern.lastIndex = offset;
    return pattern.exec(source)?.[0] ?? '';
  };
  const tokens: Token[] = [];
  let offset = matchAt(SPACE, 0).length;
  while (offset < source.length) {
    const [type, pattern] = PATTERNS.find(([, candidate]) => matchAt(candidate, offset)) ?? [];
    if (!type || !pattern) {
      const [character = ''] = source.slice(offset, offset + 2);
      throw new ExpressionError(SLIPS[character] ?? `unexpected ${JSON.stringify(character)}`, offset);
    }
    const text = matchAt(pattern, offset);
    tokens.push({ type, text, offset });
    offset += text.length;
    offset += matchAt(SPACE, offset).length;
  }
  return tokens;
}

/** Any other backslash stays, because the specification writes a pattern's dot as both `\.` and `\\.`. */
export function unquote({ text }: Token): string {
  return text.slice(1, -1).replace(/\\([\\'])/g, '$1');
}

export function quote(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}
