import { splitFrontmatter } from '../../sdk/internal/parse/frontmatter.ts';
import type { Node } from '../../spec/index.ts';
import { causeOf, SmError } from '../errors.ts';
import { ProjectFiles } from '../files/project-files.ts';
import type { Project } from '../project/project.ts';
import { shownText } from '../runtime/confidential.ts';
import { isMarkdown } from '../scan/classify.ts';
import { sha256 } from '../text/hash.ts';

/** A node's file as it is now, which may be later than the last scan. */
export function readNode(
  { layout, config, report, movedFolders }: Project,
  node: Node,
): { text: string; bodyHash: string; frontmatterHash: string } {
  let text: string;
  try {
    text = shownText(node, new ProjectFiles(layout.root, config.settings, report, [], movedFolders).read(node.path));
  } catch (error) {
    throw new SmError('unreadable-file', `${node.path} cannot be read: ${causeOf(error)}`, { fix: 'Run `sm scan`.' });
  }
  if (!isMarkdown(node.path)) return { text, bodyHash: node.bodyHash, frontmatterHash: node.frontmatterHash };
  const { raw, body } = splitFrontmatter(text);
  return { text, bodyHash: sha256(body), frontmatterHash: sha256(raw) };
}
