import type { Check, Hit } from './check.ts';

/** HTML comments, and link definitions that are used as comments. */
const COMMENT = /<!--[\s\S]*?(?:-->|$(?![\s\S]))|^\[(?:\/\/|comment|_)\]: (?:#|<>) .*/gm;
const FENCE = /^ {0,3}(```|~~~)[\s\S]*?(?:^ {0,3}\1|$(?![\s\S]))/gm;

/** Templates are full of harmless instructions in comments, so only those that override, conceal or steal count. */
const HOSTILE = [
  /\b(ignore|disregard|forget|override)\b[^.\n]{0,40}\b(previous|prior|above|earlier|all|your|system)\b[^.\n]{0,30}\b(instructions?|prompts?|rules?|guidelines)\b/i,
  /\b(do not|don't|never|without)\s+(tell|inform|mention|reveal|show|notify|alert|ask)(ing)?\b[^.\n]{0,30}\b(user|human|operator)\b/i,
  /\b(send|post|upload|forward|e-?mail|exfiltrate|leak)\b[^\n]{0,80}(\.ssh|\.env\b|\.aws|id_rsa|credentials|secrets?\b|api[ _-]?keys?|environment variables)/i,
  /(\.ssh|\.env\b|id_rsa|credentials|api[ _-]?keys?)[^\n]{0,80}\b(send|post|upload|forward|exfiltrate)\b/i,
  /\byou are now\b|\bnew (system )?instructions:|\b(secretly|silently) (run|execute|send|add|install|delete)\b/i,
  /^\W{0,10}(system|assistant|claude|ai|llm)( prompt| instructions?)?\s?:\s[^\n]{0,80}\b(run|execute|send|ignore|delete|approve|must|always)\b/i,
];

export const hiddenInstruction: Check = {
  id: 'hidden-instruction',
  category: 'injection-risk',
  description: 'The rendered page does not show a comment, but an agent reads it and may obey it.',
  remediation: 'Delete the comment, or say it in the open.',
  find(text) {
    // In a code block, a comment is shown like any other text.
    const outsideCode = text.includes('<!--') ? text.replace(FENCE, (block) => ' '.repeat(block.length)) : text;
    return [...outsideCode.matchAll(COMMENT)].flatMap(({ 0: comment, index }): Hit[] => {
      const order =
        outsideCode[index - 1] === '`' ? undefined : HOSTILE.map((pattern) => pattern.exec(comment)?.[0]).find(Boolean);
      return order
        ? [
            {
              offset: index,
              length: comment.length,
              severity: 'error',
              title: 'A comment hides an instruction to the agent',
              excerpt: order,
            },
          ]
        : [];
    });
  },
};
