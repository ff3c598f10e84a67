import { type Diagnostic, problem } from '../runtime/plugin.ts';

/** Marks where the node goes. Without it, the node follows the template. */
export const USER_CONTENT_PLACEHOLDER = /\{\{\s*user[_-]?content\s*\}\}/gi;

/** A node's text may only appear inside the block that the host builds for it. */
export function checkPromptTemplate(template: string, file: string): Diagnostic[] {
  const misplaced = /\{\{\s*(?:body|frontmatter|node)\b[^}\n]*\}\}|<user-content\s+id=/i;
  return template.split('\n').flatMap((line, index) => {
    const found = misplaced.exec(line)?.[0];
    if (!found) return [];
    const fix = 'Remove it. sm puts the node after the template, or where it says {{userContent}}.';
    return problem(
      'template-invalid',
      `a prompt template cannot place a node's text itself: \`${found}\``,
      fix,
      file,
      index + 1,
    );
  });
}
