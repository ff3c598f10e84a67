// Points every link at a path, so that rules and formatters see one plain graph.
import type { FrontmatterProblem, RegisteredName, UnresolvedLink } from '../../../sdk/contexts.ts';
import { compareText } from '../../../sdk/internal/values.ts';
import type { Link, Node } from '../../../spec/index.ts';
import type { Files, Listing } from '../../files/listing.ts';
import type { FoundLink, NodeFacts, NodeRecord } from '../record.ts';
import { followChains } from './chains.ts';
import { NameIndex } from './names.ts';
import { Places } from './places.ts';
import type { Surroundings } from './surroundings.ts';
import { type Resolution, resolveTarget } from './target.ts';

export interface Graph {
  nodes: Node[];
  links: Link[];
  unresolved: UnresolvedLink[];
  names: RegisteredName[];
  frontmatterProblems: FrontmatterProblem[];
  facts: Map<string, NodeFacts>;
  places: Places;
}

/** A record may hold results of extractors that are gone; only those in `extractorIds` count. */
export function resolve(
  records: NodeRecord[],
  extractorIds: string[],
  listing: Listing,
  files: Files,
  { renames, hasTokens }: { renames: Surroundings['renames']; hasTokens: boolean },
): Graph {
  const facts = new Map(records.map((record) => [record.path, record.facts]));
  const around: Surroundings = {
    nodes: facts,
    names: new NameIndex(records),
    places: new Places(listing, files),
    files,
    renames,
  };
  const linksOf = ({ facts: own, extractions }: NodeRecord) => [
    ...(own.links ?? []),
    ...extractorIds.flatMap((id) => extractions[id]?.links ?? []),
  ];
  const counts = followChains(records.values().map(linksOf), around);
  const links: Link[] = [];
  const unresolved: UnresolvedLink[] = [];
  const nodes = records.map((record): Node => {
    const own = resolveLinks(linksOf(record).filter(counts), record.facts, around);
    for (const { link, broken } of own) {
      if (broken) unresolved.push({ index: links.length, ...broken });
      links.push(link);
    }
    const urls = new Set(extractorIds.flatMap((id) => record.extractions[id]?.urls ?? []));
    const { tokens, ...node } = record.facts.node;
    return { ...node, linksOutCount: own.length, externalRefsCount: urls.size, ...(hasTokens && { tokens }) };
  });
  const byPath = new Map(nodes.map((node) => [node.path, node]));
  for (const { target } of links) {
    const node = byPath.get(target);
    if (node) node.linksInCount++;
  }
  const frontmatterProblems = records.flatMap(({ path, facts: { problems } }) =>
    problems.map((problem) => ({ path, ...problem })),
  );
  return { nodes, links, unresolved, names: around.names.all, frontmatterProblems, facts, places: around.places };
}

/** In order of place. What several extractors find at one place is one link. */
function resolveLinks(all: FoundLink[], source: NodeFacts, around: Surroundings) {
  const merged = new Map<string, { link: Link; broken: Resolution['broken'] }>();
  for (const found of all) {
    const resolution = resolveTarget(found, source, around);
    if (!resolution) continue;
    const { lookup: _lookup, isThirdParty: _isThirdParty, ...link } = found;
    link.target = resolution.target;
    const key = `${link.location?.line}:${link.location?.column}:${link.kind}:${link.target}`;
    const same = merged.get(key)?.link;
    if (same) same.sources = [...new Set([...same.sources, ...link.sources])].sort();
    else merged.set(key, { link, broken: resolution.broken });
  }
  return [...merged.values()].sort(
    ({ link: a }, { link: b }) =>
      (a.location?.line ?? 0) - (b.location?.line ?? 0) ||
      (a.location?.column ?? 0) - (b.location?.column ?? 0) ||
      compareText(a.target, b.target) ||
      compareText(a.kind, b.kind),
  );
}
