// The path that a broken link surely meant, written as the link writes its own.
import { posix } from 'node:path';
import type { UnresolvedLink } from '../../../sdk/contexts.ts';
import { hasFragment } from '../../../sdk/internal/parse/anchors.ts';
import { joinPath, parentOf } from '../../text/paths.ts';
import type { FoundLink, NodeFacts } from '../record.ts';
import type { Places } from './places.ts';
import type { Surroundings } from './surroundings.ts';

export function correctionOf(
  { target, lookup, isThirdParty }: FoundLink,
  source: NodeFacts,
  { places, nodes, renames }: Surroundings,
): UnresolvedLink['correction'] {
  // Its edits would pass for ours.
  if (isThirdParty) return undefined;
  const isFromRoot = target.startsWith('/') && !lookup?.from;
  const starts = lookup?.from ?? [isFromRoot ? '' : parentOf(source.node.path), ...source.linkRoots];
  const hasHeading = (path: string) => {
    const anchors = nodes.get(path)?.anchors;
    return lookup?.fragment === undefined || !anchors || hasFragment(anchors, lookup.fragment);
  };
  for (const start of starts) {
    const missing = joinPath(start, target);
    const recased = places.inOtherCase(missing);
    const found = recased ?? (renames && lastPlaceOf(missing, renames, places));
    if (found === undefined) continue;
    if (!hasHeading(found)) return undefined;
    if (recased) return { path: withCaseOf(recased, target), cause: 'case' };
    const way = posix.relative(`/${start}`, `/${found}`);
    const prefix = isFromRoot ? '/' : target.startsWith('./') && !way.startsWith('..') ? './' : '';
    return { path: prefix + way, cause: 'rename' };
  }
  return undefined;
}

/** A file may have been renamed more than once, and back. */
function lastPlaceOf(path: string, renames: Map<string, string>, places: Places): string | undefined {
  const way = new Set([path]);
  for (const step of way) {
    if (places.find(step) !== undefined) return step;
    way.add(renames.get(step) ?? step);
  }
  return undefined;
}

function withCaseOf(real: string, written: string): string {
  const names = real.split('/');
  const recased = (part: string) => (names.at(-1)?.toLowerCase() === part.toLowerCase() && names.pop()) || part;
  return written.split('/').reverse().map(recased).reverse().join('/');
}
