import { hasFragment } from '../../sdk/internal/parse/anchors.ts';
import { type Document, keyLocator } from '../../sdk/internal/parse/document.ts';
import { splitFrontmatter } from '../../sdk/internal/parse/frontmatter.ts';
import type { Files } from '../files/listing.ts';
import type { GraphAccess } from '../runtime/capabilities/caller.ts';
import { joinPath } from '../text/paths.ts';
import type { Graph } from './resolve/graph.ts';

const DATA_FILE = /\.(json|ya?ml|toml)$/i;

/** Bodies are read again when a rule asks, so that the scan need not hold them all. */
export function graphAccess(graph: Pick<Graph, 'facts' | 'places'>, files: Files): GraphAccess {
  return {
    nodeAt: (path) => graph.facts.get(path)?.node,
    read: (path) => files.read(path),
    bodyOf,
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
