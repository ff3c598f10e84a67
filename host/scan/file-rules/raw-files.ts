// Which files a rule with `rawFiles` reads beside the nodes.
import type { ScanResult } from '../../../spec/index.ts';
import type { Files, Listing } from '../../files/listing.ts';
import { rawFilesOf } from '../../runtime/confidential.ts';
import { fileNameOf, foldersAbove, parentOf } from '../../text/paths.ts';
import type { FileRule } from './setup.ts';

/** `''` for a name with no dot. */
export function endingOf(path: string): string {
  const name = fileNameOf(path);
  return name.includes('.') ? name.slice(name.lastIndexOf('.')).toLowerCase() : '';
}

export interface Survey {
  graph: Pick<ScanResult, 'nodes' | 'links'>;
  listing: Listing;
  roots: string[];
  files: Files;
}

/** Each is a regular file that the walk saw and nothing ignores, so none lies outside the scanned folders. */
export function otherFilesFor(rule: FileRule, { graph, listing, roots, files }: Survey) {
  const { endings = [], beside = [], paths = [] } = rawFilesOf(rule) ?? {};
  const nodes = new Map(graph.nodes.map((node) => [node.path, node]));
  const homes = new Set(graph.nodes.flatMap(({ path }) => (beside.includes(fileNameOf(path)) ? parentOf(path) : [])));
  const isShipped = (path: string) => foldersAbove(path).some((folder) => homes.has(folder));
  const linked = new Set<string>();
  for (const { source, target } of graph.links)
    if (!nodes.has(target) && nodes.get(source)?.kind !== 'note') linked.add(target);
  // A symbolic link is checked where it leads.
  for (const link of listing.links ?? []) {
    const real = (linked.has(link) || isShipped(link)) && files.realPath(link);
    if (real) linked.add(real);
  }
  const suffixes = paths.map((path) => `/${path}`);
  const isWanted = (path: string) =>
    !nodes.has(path) &&
    (endings.includes(endingOf(path))
      ? linked.has(path) || isShipped(path)
      : suffixes.some((suffix) => `/${path}`.endsWith(suffix)));
  const found = new Set(roots.flatMap((root) => listing.filesUnder(root, isWanted)));
  return [...found].map((path) => ({ path, isLinked: linked.has(path) }));
}
