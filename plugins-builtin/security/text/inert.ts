// The parts of a script that are only words: comments, strings and here-documents.
import { endOf, lineBefore, type Span } from './spans.ts';

export interface Inert extends Span {
  isComment: boolean;
}

const SHELL_TOKEN = /\\[\s\S]|\$\(|[()"'`]|(?<![^\s;])<?#|(?<!<)<<-? ?["'\\]?([A-Za-z_]\w{0,40})["']?|\n/g;

/** A command substitution runs even inside double quotes, so it interrupts the string around it. */
export function inertInShell(text: string, path: string): Inert[] {
  const isPowerShell = /\.psm?1$/i.test(path);
  const hasBackslashEscapes = !isPowerShell && !/\.(bat|cmd)$/i.test(path);
  const spans: Inert[] = [];
  const open: string[] = [];
  const token = new RegExp(SHELL_TOKEN);
  let stringStart = 0;
  let hereDocument: { start: number; word: string } | undefined;
  const skip = (start: number, end: number, isComment = false) => {
    spans.push({ start, end, isComment });
    token.lastIndex = end;
  };
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { 0: mark, 1: word, index } = match;
    if (mark[0] === '\\') {
      if (!hasBackslashEscapes) token.lastIndex = index + 1;
    } else if (open.at(-1) === '"') {
      if (mark !== '"' && mark !== '$(' && mark !== '`') continue;
      spans.push({ start: stringStart, end: index + 1, isComment: false });
      if (mark === '"') open.pop();
      else open.push(mark);
    } else if (mark === ')' || (mark === '`' && open.at(-1) === '`')) {
      open.pop();
      stringStart = index + 1;
    } else if (mark === "'") skip(index, endOf(text, "'", index + 1));
    else if (mark === '<#') {
      if (isPowerShell) skip(index, endOf(text, '#>', index), true);
    } else if (mark === '#') skip(index, index + Math.max(1, endOf(text, '\n', index) - 1 - index), true);
    else if (word) hereDocument = { start: index, word };
    else if (mark !== '\n') {
      open.push(mark);
      stringStart = index;
    } else if (hereDocument) {
      const closer = new RegExp(`^\\t*${hereDocument.word}$`, 'gm');
      closer.lastIndex = index;
      skip(index, closer.exec(text) ? closer.lastIndex : text.length);
      hereDocument = undefined;
    }
  }
  return spans;
}

const CODE_TOKEN = /\\[\s\S]|"""|'''|["'`\n]|(?<!\S)(?:#|\/\/|\/\*)/g;

/** For Python, JavaScript and their like. A quote that its line does not close was no string. */
export function inertInCode(text: string): Inert[] {
  const spans: Inert[] = [];
  const token = new RegExp(CODE_TOKEN);
  let open: { mark: string; start: number } | undefined;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { 0: mark, index } = match;
    if (open && mark.startsWith(open.mark)) {
      token.lastIndex = index + open.mark.length;
      spans.push({ start: open.start, end: token.lastIndex, isComment: false });
      open = undefined;
    } else if (open) {
      if (mark === '\n' && (open.mark === '"' || open.mark === "'")) open = undefined;
    } else if (/^[#/]/.test(mark)) {
      token.lastIndex = endOf(text, mark === '/*' ? '*/' : '\n', index);
      spans.push({ start: index, end: token.lastIndex, isComment: true });
    } else if (/^["'`]/.test(mark)) open = { mark, start: index };
  }
  return spans;
}

/** What leads up to a string: its line, and those above for as long as a call or a list is being continued. */
export function leadOf(text: string, start: number): string {
  let lead = lineBefore(text, start);
  for (let lines = 0; lines < 4 && lead.length < start; lines++) {
    const above = lineBefore(text, start - lead.length - 1);
    if (!/[([,\\]$/.test(above)) break;
    lead = `${above} ${lead}`;
  }
  return lead;
}
