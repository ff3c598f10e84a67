import type { GraphAccess } from '../capabilities/caller.ts';
import { causeOf } from '../errors.ts';
import { joinPath } from '../text/paths.ts';
import { shownText } from './confidential.ts';
import { hasFragment } from './parse/anchors.ts';
import { type Document, keyLocator } from './parse/document.ts';
import { splitFrontmatter } from './parse/frontmatter.ts';
import type { Files } from './ports.ts';
import type { Graph } from './resolve/graph.ts';

const DATA_FILE = /\.(json|ya?ml|toml)$/i;

/** Bodies are read again when a rule asks, so that the scan need not hold them all. */
export function graphAccess(graph: Pick<Graph, 'facts' | 'places'>, files: Files): GraphAccess {
  return {
    async body(path) {
      const node = graph.facts.get(path)?.node;
      if (!node) throw new Error(`${path} is not a node. Other files need \`ctx.readFile\` and \`security.files\`.`);
      try {
        return bodyOf(path, shownText(node, files.read(path)));
      } catch (error) {
        throw new Error(`${path} cannot be read: ${causeOf(error)}`);
      }
    },
    list: (folder) => graph.places.filesUnder(joinPath(folder)),
    exists(path, heading) {
      const found = graph.places.find(joinPath(path));
      if (found === undefined || heading === undefined) return found !== undefined;
      const anchors = graph.facts.get(found)?.anchors;
      return anchors !== undefined && hasFragment(anchors, heading.replace(/^#/, ''));
    },
  };
}

/** The body of a data file is all of its text. */
export function bodyOf(path: string, whole: string): { text: string; line: number } {
  const { body, bodyOffset } = DATA_FILE.test(path) ? { body: whole, bodyOffset: 0 } : splitFrontmatter(whole);
  return { text: body, line: whole.slice(0, bodyOffset).split('\n').length };
}

/** For a file that can no longer be read, every key is on the first line. */
export function keyLocatorFor(path: string, files: Files): Document['locateKey'] {
  try {
    const text = files.read(path);
    const { raw, rawOffset } = DATA_FILE.test(path) ? { raw: text, rawOffset: 0 } : splitFrontmatter(text);
    return keyLocator(text, raw, rawOffset);
  } catch {
    return keyLocator('', '', 0);
  }
}
