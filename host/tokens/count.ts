import { countTokens as countWithLibrary } from 'gpt-tokenizer/encoding/cl100k_base';

/** `<|endoftext|>` in a file is just text. */
const AS_PLAIN_TEXT = { disallowedSpecial: new Set<string>() };

export function countTokens(text: string): number {
  return countWithLibrary(text, AS_PLAIN_TEXT);
}
