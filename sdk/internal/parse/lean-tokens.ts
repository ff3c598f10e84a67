import type { MarkdownIt, Token } from 'markdown-it';

/** We only ask where things are. Building whole tokens and copying the text of code took a third of a parse. */
export function keepTokensLean(markdown: MarkdownIt): void {
  markdown.block.State = class extends markdown.block.State {
    override push(type: string, tag: string, nesting: Token['nesting']): Token {
      return pushToken(this, type, tag, nesting);
    }

    /** Only fences and HTML blocks keep their last line break. */
    override getLines(begin: number, end: number, indent: number, keepLastBreak: boolean): string {
      return keepLastBreak ? '' : super.getLines(begin, end, indent, false);
    }
  };
  markdown.inline.State = class extends markdown.inline.State {
    override push(type: string, tag: string, nesting: Token['nesting']): Token {
      this.pending = '';
      return pushToken(this, type, tag, nesting);
    }

    override pushPending(): Token {
      return this.push('text', '', 0);
    }
  };
}

/** It has a token's fields but not its methods. */
function pushToken(state: { level: number; tokens: Token[] }, type: string, tag: string, nesting: number): Token {
  if (nesting < 0) state.level--;
  const token = { type, tag, nesting, level: state.level, attrs: null, map: null, content: '', markup: '' } as Token;
  if (nesting > 0) state.level++;
  state.tokens.push(token);
  return token;
}
