// Where one link leads.
import type { UnresolvedLink } from '../../../sdk/contexts.ts';
import { fragmentsOf, hasFragment, hasLooseFragment } from '../../../sdk/internal/parse/anchors.ts';
import { mayHaveOnSite } from '../../../sdk/internal/parse/site-anchors.ts';
import { nearest } from '../../../sdk/internal/suggest.ts';
import { joinPath, parentOf } from '../../text/paths.ts';
import type { FoundLink, NodeFacts } from '../record.ts';
import { correctionOf } from './corrections.ts';
import type { Places } from './places.ts';
import type { Surroundings } from './surroundings.ts';

export interface Resolution {
  target: string;
  broken?: Omit<UnresolvedLink, 'index'>;
}

const MAX_FRAGMENTS_COMPARED = 2_000;

/** Undefined when the link stays out of the graph. */
export function resolveTarget(link: FoundLink, source: NodeFacts, around: Surroundings): Resolution | undefined {
  const { fragment, looseFragment, severity, ifMissing = 'report' } = link.lookup ?? {};
  const written =
    fragment === undefined ? link.target : `${link.target === source.node.path ? '' : link.target}#${fragment}`;
  const found = findTarget(link, source, around);
  if (found !== undefined) {
    const anchors = around.nodes.get(found)?.anchors;
    if (
      fragment !== undefined &&
      anchors &&
      found.endsWith('.md') &&
      !hasFragment(anchors, fragment) &&
      !(looseFragment && hasLooseFragment(anchors, fragment)) &&
      !(around.nodes.get(found)?.roots?.site && mayHaveOnSite(anchors, fragment)) &&
      ifMissing === 'report'
    ) {
      const fragments = fragmentsOf(anchors);
      const suggestion = fragments.size <= MAX_FRAGMENTS_COMPARED ? nearest(fragment, fragments) : undefined;
      return {
        target: found,
        broken: {
          missing: 'heading',
          written,
          suggestion: suggestion && `#${suggestion}`,
          ...(severity && { severity }),
        },
      };
    }
    // A table of contents, or a command that names itself, says nothing about the graph.
    return link.lookup && found === source.node.path ? undefined : { target: found || '.' };
  }
  if (ifMissing === 'drop') return undefined;
  const { names, places } = around;
  const notLoaded = link.lookup?.by === 'name' ? names.findWithheld(link.target, source.node) : undefined;
  // A file that does not load has its own issue, and so has all else that is not loaded for the same reason.
  if (notLoaded && source.withheld?.some(({ reason }) => reason === notLoaded.reason))
    return { target: notLoaded.path };
  if (notLoaded) return { target: link.target, broken: { missing: 'name', written, notLoaded } };
  if (ifMissing === 'report-if-in-folder') {
    const [first = '', ...rest] = joinPath(link.target).split('/');
    const folder = joinPath(link.lookup?.from?.[0] ?? parentOf(source.node.path), first);
    if (rest.length === 0 || first === '..' || places.findListed(folder) === undefined) return undefined;
  }
  if (ifMissing === 'report-if-similar' && !names.hasKnownNamespace(link.target) && !names.nearMiss(link.target))
    return undefined;
  const missing = describeMissing(link, written, source, around);
  if (missing?.broken && severity) missing.broken.severity = severity;
  return missing;
}

function findTarget(
  { target, lookup, trigger }: FoundLink,
  source: NodeFacts,
  { nodes, names, places }: Surroundings,
): string | undefined {
  const folder = parentOf(source.node.path);
  const search = (root: string) => places.search(target, folder, root);
  const relative = () => {
    if (target.startsWith('/'))
      return places.find(joinPath(target.slice(1))) ?? findFrom(source.linkRoots, target.slice(1), places);
    return (
      findFrom([folder, ...source.linkRoots], target, places) ??
      (source.searchRoot === undefined ? undefined : search(source.searchRoot))
    );
  };
  switch (lookup?.by) {
    case 'path':
      return (
        (lookup.from ? firstListed(lookup.from, target, places) : relative()) ??
        firstListed(lookup.orFiles ?? [], '', places) ??
        (lookup.orUnder === undefined ? undefined : places.findOnlyEnding(joinPath(target), lookup.orUnder))
      );
    case 'search':
      return search(source.searchRoot ?? '');
    case 'name':
      return (
        names.find(target, source.node) ?? firstListed([lookup.orPath || [], lookup.orFiles ?? []].flat(), '', places)
      );
    default:
      if (nodes.has(target)) return target;
      return (
        names.find(target, source.node) ??
        (trigger ? names.find(trigger.originalTrigger, source.node) : undefined) ??
        names.findByTitle(target, source.node) ??
        findFrom([''], target, places) ??
        relative()
      );
  }
}

function firstListed(starts: string[], rest: string, places: Places): string | undefined {
  return starts
    .values()
    .map((start) => places.findListed(joinPath(start, rest)))
    .find((found) => found !== undefined);
}

function findFrom(folders: string[], target: string, places: Places): string | undefined {
  for (const folder of folders) {
    const found = places.find(joinPath(folder, target));
    if (found !== undefined) return found;
  }
  return undefined;
}

function describeMissing(
  link: FoundLink,
  written: string,
  source: NodeFacts,
  around: Surroundings,
): Resolution | undefined {
  const { target, lookup } = link;
  const { names, places, files } = around;
  const folder = lookup?.from?.[0] ?? parentOf(source.node.path);
  if (lookup?.by === 'search') {
    return {
      target,
      broken: { missing: 'file', written, suggestion: places.suggestName(target, source.searchRoot ?? '') },
    };
  }
  if (lookup?.by === 'path') {
    const path = target.startsWith('/') && !lookup.from ? joinPath(target.slice(1)) : joinPath(folder, target);
    // We do not look outside the project, so we cannot say that such a link is broken.
    if (!files.contains(path)) return undefined;
    const correction = correctionOf(link, source, around);
    const suggestion = places.suggest(path, places.find(folder) ?? folder, source.node.path);
    return {
      target: path,
      broken: {
        missing: 'file',
        written,
        suggestion,
        ...(correction && { correction }),
        ...([path, ...(lookup.orFiles ?? [])].some((place) => places.wouldIgnore(place)) && { isIgnored: true }),
      },
    };
  }
  const isPath = lookup?.by !== 'name' && /.\/|\.\w+$/.test(target);
  const suggestion = isPath ? places.suggest(joinPath(target), '', source.node.path) : names.suggest(target);
  return { target, broken: { missing: isPath ? 'file' : 'name', written, suggestion } };
}
