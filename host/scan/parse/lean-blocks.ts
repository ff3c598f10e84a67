import type { MarkdownIt, Token } from 'markdown-it';

/** We only ask where blocks are. Building whole tokens and copying the text of code took a third of a parse. */
export function keepBlocksLean(markdown: MarkdownIt): void {
  markdown.block.State = class extends markdown.block.State {
    override push(type: string, tag: string, nesting: Token['nesting']): Token {
      if (nesting < 0) this.level--;
      const token = { type, tag, nesting, level: this.level, map: null, content: '', markup: '' } as Token;
      if (nesting > 0) this.level++;
      this.tokens.push(token);
      return token;
    }

    /** Only fences and HTML blocks keep their last line break. */
    override getLines(begin: number, end: number, indent: number, keepLastBreak: boolean): string {
      return keepLastBreak ? '' : super.getLines(begin, end, indent, false);
    }
  };
}
