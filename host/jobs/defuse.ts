// Threat: a runner acts on its input before any model sees it. `@path` attaches a file, and a leading `/`, `!` or `#` is a command.
// The mark is a backslash: Markdown's escape and Gemini CLI's, and visible, so that no model reports it as hidden text.

const WORD_END = String.raw`(?:[ \t\n]|\r\n|$)`;
const LABEL = String.raw`[\p{L}\p{N}][\p{L}\p{N}-]{0,62}`;

/**
 * Gemini CLI takes an `@` inside a word for a mention too. The host of an e-mail address names nothing in the runner's empty
 * folder, provided that the word ends with it: a slash could lead out, and a double quote takes in the words that follow.
 */
const ADDRESS = String.raw`(?<=[\p{L}\p{N}]@)${LABEL}(?:\.${LABEL}){1,8}[.,;:!?)\]>'*\x60]{0,8}${WORD_END}`;

const MENTION = new RegExp(String.raw`(?<!\\)@(?!${WORD_END}|${ADDRESS})`, 'gu');
const FIRST_VISIBLE = /[^\s\p{Cc}\p{Cf}]/u;

/** Call it where a prompt leaves sm, since a stored one may be a stranger's. It only adds backslashes, and none the second time. */
export function defuse(prompt: string): string {
  const text = prompt.replace(MENTION, '\\@');
  const start = text.search(FIRST_VISIBLE);
  return /[/!#]/.test(text.charAt(start)) ? `${text.slice(0, start)}\\${text.slice(start)}` : text;
}
